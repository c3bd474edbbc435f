"""MFCC extraction by HCopy, and conversion between its frames and times."""

import io
import wave
from collections.abc import Mapping

import numpy as np

from voicewright_backends.contracts import Recording, RecordingError
from voicewright_backends.corpus import common_rate
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.toolkit.estimation import split_evenly
from voicewright_backends.toolkit.files import UNITS_PER_S, lines, settings_text
from voicewright_backends.toolkit.job import Job
from voicewright_backends.toolkit.runner import Command, Report

# The job's folder of feature files.
FEATURES = "features"
KIND, SIZE = "MFCC_0_D_A_Z", 39
SHIFT_S = 0.01
_WINDOW_S = 0.02
# HTK dates a frame by the start of its window. A boundary lies midway between two centres.
_OFFSET_S = (_WINDOW_S - SHIFT_S) / 2
_SETTINGS = {
    "SOURCEFORMAT": "WAV",
    "TARGETKIND": KIND,
    "TARGETRATE": SHIFT_S * UNITS_PER_S,
    "WINDOWSIZE": _WINDOW_S * UNITS_PER_S,
    "USEHAMMING": "T",
    "PREEMCOEF": 0.97,
    "NUMCHANS": 26,
    "NUMCEPS": 12,
    "CEPLIFTER": 22,
    "DELTAWINDOW": 1,
    "ACCWINDOW": 1,
    "SAVEWITHCRC": "F",
}


def boundary_s(frame: int) -> float:
    """Return the time of the boundary before `frame`."""
    return round(frame * SHIFT_S + _OFFSET_S, 4)


def frame_after(time_s: float) -> int:
    return max(round((time_s - _OFFSET_S) / SHIFT_S), 0)


def extract(
    job: Job, folder: str, report: Report, recordings: Mapping[str, Recording]
) -> dict[str, str]:
    """Write ALIAS.mfc for each recording; return the reason for each alias that has none."""
    # At other rates a frame is not a whole number of samples, and HTK's times would drift.
    rate = 16000 if common_rate(list(recordings.values()), at_most=16000) > 8000 else 8000

    def copy(alias: str) -> str:
        try:
            job.write(f"{folder}/audio/{alias}.wav", _wav(recordings[alias], rate))
        except RecordingError as error:
            return str(error)
        return ""

    reasons = {}
    copied = zip(recordings, job.workspace.executor.map(copy, recordings), strict=True)
    for done, (alias, reason) in enumerate(copied, start=1):
        report(0.7 * done / len(recordings))
        if reason:
            reasons[alias] = reason
    settings = job.write(f"{folder}/settings", settings_text(_SETTINGS))
    commands: list[Command] = []
    readable = [alias for alias in recordings if alias not in reasons]
    for part in split_evenly(readable, job.runner.cores):
        pairs = lines(f"{folder}/audio/{alias}.wav {folder}/{alias}.mfc" for alias in part)
        file_list = job.write(f"{folder}/audio/share{len(commands)}", pairs)
        outputs = [f"{folder}/{alias}.mfc" for alias in part]
        arguments = ["-T", "1", "-C", settings, "-S", file_list]
        commands.append(Command("HCopy", arguments, outputs, "->", len(part)))
    job.runner.run(*commands, report=lambda done: report(0.7 + 0.3 * done))
    job.remove(f"{folder}/audio")
    return reasons


def _wav(recording: Recording, rate: int) -> bytes:
    """Return the recording as 16-bit mono WAV, the only encoding that HCopy reads."""
    samples = np.clip(np.round(32768 * load_normalised(recording, rate)), -32768, 32767)
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes(samples.astype("<i2").tobytes())
    return content.getvalue()
