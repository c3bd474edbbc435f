"""Synthesis by the hts_engine program."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.signal.world_synthesis import PEAK
from voicewright_backends.toolkit.files import UNITS_PER_S, lines
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.runner import Command, Runner

_FULL_SCALE = 32768
# The engine clips what is too loud, so such speech is made again, more quietly each time.
_GAINS_DB = (0, -6, -12, -24)
_PATIENCE_S = 120


def speak(toolkit: Toolkit, voice: bytes, labels: Sequence[str]) -> tuple[Array, tuple[float, ...]]:
    """Return samples within ±`PEAK` at the voice's rate, and the end time of each label."""
    with tempfile.TemporaryDirectory(prefix="voicewright-") as scratch:
        folder = Path(scratch)
        runner = Runner(toolkit, folder, folder / "log", timeout_s=_PATIENCE_S)
        (folder / "in.htsvoice").write_bytes(voice)
        # The times are ignored, but a line without them is misread if it starts with a digit.
        (folder / "in.lab").write_bytes(lines(f"0 0 {label}" for label in labels).encode())
        for gain_db in _GAINS_DB:
            arguments = f"-m in.htsvoice -g {gain_db} -ow out.wav -od out.lab in.lab".split()
            runner.run(Command("hts_engine", arguments, ["out.wav", "out.lab"]))
            # The engine always writes 16-bit samples after a header of 44 bytes.
            wav = (folder / "out.wav").read_bytes()
            samples = np.frombuffer(wav[44 : len(wav) // 2 * 2], "<i2") / _FULL_SCALE
            if np.abs(samples).max(initial=0) <= PEAK:
                break
        rows = (folder / "out.lab").read_bytes().splitlines()
        if len(rows) != len(labels) or not len(samples):
            raise runner.failure(
                f"hts_engine spoke {len(rows)} of {len(labels)} phones. Use the built-in player."
            )
    return samples.clip(-PEAK, PEAK), tuple(int(row.split()[1]) / UNITS_PER_S for row in rows)
