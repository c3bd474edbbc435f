"""Importing recordings of several hours: memory, time, and the refusal of one past the limit."""

import io

import av
import numpy as np
import soundfile

from benchmarks.tools import measured_parts, report, voicewright
from support.audio_files import encoded

_RATE = 16000
_TIMES_S = np.arange(60 * _RATE) / _RATE
_MINUTE = 0.4 * np.sin(1500 * _TIMES_S) * np.sin(5 * _TIMES_S) ** 2


def _write_wav(path, minutes):
    with soundfile.SoundFile(path, "w", _RATE, 1, "PCM_16") as sound:
        for _ in range(minutes):
            sound.write(_MINUTE)


def _write_m4a(path, minutes):
    """One minute's packets are repeated, which is much quicker than encoding them all."""
    with (
        av.open(io.BytesIO(encoded(_MINUTE, _RATE, "a.m4a"))) as source,
        av.open(path, "w") as file,
    ):
        stream = file.add_stream_from_template(source.streams.audio[0])
        packets = [packet for packet in source.demux() if packet.size]
        time_base = packets[0].time_base
        for number in range(minutes * 60 * _RATE // 1024):
            packet = av.Packet(bytes(packets[number % len(packets)]))
            packet.stream, packet.time_base, packet.duration = stream, time_base, 1024
            packet.pts = packet.dts = 1024 * number
            file.mux(packet)


def _imports(work, suffix, write):
    figures = {}
    for minutes in (10, 300, 361):
        project, path = work / f"project-{minutes}", work / f"{minutes}.{suffix}"
        write(path, minutes)
        voicewright("new", project, "--language", "en")
        # A second recording keeps the import from failing when the long one is refused.
        (folder := work / str(minutes)).mkdir()
        path.rename(folder / path.name)
        _write_wav(folder / "short.wav", 1)
        cost = voicewright("import", project, folder)
        copied = sum(take.stat().st_size for take in project.glob(f"takes/{minutes}.*"))
        measured = {"cpu_s": cost.cpu_s, "peak_mb": cost.peak_mb, "copied_mb": copied / 1e6}
        figures |= {f"{suffix}_{minutes}_min_{name}": value for name, value in measured.items()}
    return figures


_PARTS = {
    "wav": lambda work: _imports(work, "wav", _write_wav),
    "m4a": lambda work: _imports(work, "m4a", _write_m4a),
}
_TARGETS = {f"{suffix}_300_min_peak_mb": ("<=", 400) for suffix in _PARTS}
_TARGETS |= {f"{suffix}_361_min_copied_mb": ("<=", 0) for suffix in _PARTS}

if __name__ == "__main__":
    report(measured_parts(_PARTS, __doc__), _TARGETS)
