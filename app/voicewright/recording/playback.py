"""Playing sound through PortAudio."""

import time
from typing import Any

import numpy as np
import soxr

from voicewright.errors import VoicewrightError
from voicewright.formats.audio import Samples


def portaudio() -> Any:
    """Return `sounddevice`. Importing it fails without PortAudio, and the rest must still work."""
    try:
        import sounddevice
    except OSError as error:
        raise VoicewrightError(
            "Sound needs the PortAudio library. On Debian or Ubuntu, install libportaudio2."
        ) from error
    return sounddevice


class Playback:
    """One sound, which starts at once on the default output."""

    def __init__(self, samples: Samples, sample_rate: int) -> None:
        device = portaudio()
        self._finished = device.CallbackStop
        self._duration_s, self._sent = len(samples) / sample_rate, 0
        try:
            # Some devices refuse any rate but their own.
            rate = device.query_devices(kind="output")["default_samplerate"]
            self._samples = soxr.resample(np.asarray(samples, np.float32), sample_rate, rate)
            self._stream = device.OutputStream(rate, channels=1, callback=self._fill)
            self._stream.start()
        except (device.PortAudioError, ValueError) as error:
            raise VoicewrightError(
                "No loudspeaker or headphones can be opened. Plug some in and start the studio "
                f"again. (The sound system says: {error}.)"
            ) from error
        self._began = time.monotonic() + self._stream.latency

    def _fill(self, output: Samples, frames: int, *_: object) -> None:
        block = self._samples[self._sent : self._sent + frames]
        output[: len(block), 0], output[len(block) :] = block, 0
        self._sent += frames
        if not len(block):
            raise self._finished

    @property
    def position_s(self) -> float | None:
        """The time now being heard, or None once the sound is over."""
        if self._stream.closed or not self._stream.active:
            return None
        return float(np.clip(time.monotonic() - self._began, 0, self._duration_s))

    def stop(self) -> None:
        self._stream.close(ignore_errors=True)
