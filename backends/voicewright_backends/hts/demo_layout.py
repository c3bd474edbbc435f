"""Training data as the `data` folder of the HTS demo has it, for people with their own scripts."""

from collections.abc import Iterator, Mapping

import numpy as np

from voicewright_backends.contracts import Coding
from voicewright_backends.hts.streams import UNVOICED, cmp_frames
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.toolkit.files import UNITS_PER_S, feature_bytes, lines, mlf_text
from voicewright_backends.voice.observations import Example

_KINDS = {"mcep": "mgc", "log_f0": "lf0", "aperiodicity": "bap"}
_FULL_SCALE = 32768


def demo_files(
    examples: Mapping[str, Example], coding: Coding
) -> Iterator[tuple[str, str | bytes]]:
    """Yield each file's path and content. The stems and the phones must be plain names."""
    shift_s = coding.frame_shift_ms / 1000
    labels: dict[str, dict[str, list[str]]] = {"mono": {}, "full": {}}
    for stem, example in examples.items():
        # The demo analyses samples at their 16-bit size.
        log_gain = np.log(_FULL_SCALE) * (np.arange(coding.order + 1) == 0)
        tracks = example.tracks | {"mcep": example.tracks["mcep"] + log_gain}
        for name, kind in _KINDS.items():
            values = np.nan_to_num(tracks[name], nan=UNVOICED)
            yield f"{kind}/{stem}.{kind}", values.astype("<f4").tobytes()
        frames = cmp_frames(tracks["mcep"], tracks["log_f0"])
        yield f"cmp/{stem}.cmp", feature_bytes(frames, shift_s=shift_s)
        times = (example.edges * round(shift_s * UNITS_PER_S)).tolist()
        spans = list(zip(times, times[1:], example.segments, strict=False))
        labels["mono"][stem] = [f"{start} {end} {s.phone}" for start, end, s in spans]
        labels["full"][stem] = [f"{start} {end} {s.label}" for start, end, s in spans]
    for kind, by_stem in labels.items():
        yield from ((f"labels/{kind}/{stem}.lab", lines(rows)) for stem, rows in by_stem.items())
        yield f"labels/{kind}.mlf", mlf_text(by_stem)
        names = lines(sorted({row.split()[2] for rows in by_stem.values() for row in rows}))
        yield f"lists/{kind}.list", names
    yield "lists/full_all.list", names
    yield "scp/train.scp", lines(f"cmp/{stem}.cmp" for stem in examples)
    for kind in _KINDS.values():
        for number, window in enumerate(WINDOWS, start=1):
            yield f"win/{kind}.win{number}", f"{len(window)} {' '.join(map(str, window))}\n"
    settings = {
        "SAMPFREQ": coding.sample_rate,
        "FRAMESHIFT": round(coding.sample_rate * shift_s),
        "MGCORDER": coding.order,
        "FREQWARP": coding.alpha,
        "GAMMA": 0,
    }
    yield "settings.txt", lines(f"{name}={value}" for name, value in settings.items())
