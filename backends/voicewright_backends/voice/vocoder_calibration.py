"""Fitting the vocoder to a speaker by copy synthesis: analyse, resynthesise, compare the spectra.

CheapTrick analyses an unvoiced frame as if its F0 were 500 Hz, which leaves up to 6 dB too much
noise near that frequency. Below F0 it mirrors the harmonics, and says nothing of the recording.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import scipy.ndimage
import scipy.signal

from voicewright_backends.contracts import Array, Coding, Parameters, Recording, RecordingError
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.world_synthesis import synthesise

_SAMPLE_S, _LONGEST_S = 80, 8
_BINS, _WINDOW_FRAMES = 257, 4
# What voiced frames lack is the room's rumble, and pulses that supplied it would thump.
_LOWEST_DB, _HIGHEST_DB = -20, [[1], [10]]


def fit_equaliser(
    recordings: Sequence[Recording], coding: Coding, features: Callable[[Recording], Array]
) -> Array:
    """Return `Parameters.equaliser_db`: the mean by which a sample of the recordings exceeds its
    copy synthesis. `features` gives a recording's frames, as `feature_extractor`'s does."""
    totals, counts = np.zeros((2, _BINS)), np.zeros((2, 1))
    frame_s, columns = coding.frame_shift_ms / 1000, coding.order + 1
    # Keys are hashes, so this is a fair sample that stays much the same as the corpus grows.
    for recording in sorted(recordings, key=lambda recording: recording.key):
        with suppress(RecordingError):
            table = features(recording)[: round(_LONGEST_S / frame_s)]
            f0_hz = np.nan_to_num(np.exp(table[:, columns]))
            flat = np.zeros_like(totals)
            copy = Parameters(coding, table[:, :columns], f0_hz, table[:, columns + 1 :], flat)
            natural, vocoded = load_normalised(recording, coding.sample_rate), synthesise(copy)
            natural = np.pad(natural, (0, len(vocoded)))[: len(vocoded)]
            excess_db = _spectrogram_db(natural, coding) - _spectrogram_db(vocoded, coding)
            kinds = np.array([f0_hz > 0, f0_hz == 0])
            totals += kinds @ excess_db[: len(table)]
            counts += kinds.sum(axis=1, keepdims=True)
        if counts.sum() * frame_s >= _SAMPLE_S:
            break
    return np.asarray(np.clip(totals / counts.clip(1), _LOWEST_DB, _HIGHEST_DB), np.float32)


def _spectrogram_db(samples: Array, coding: Coding) -> Array:
    """Return (frames, bins) power, smoothed in time so that chance dips do not decide its mean."""
    shift = round(coding.sample_rate * coding.frame_shift_ms / 1000)
    size, step = _WINDOW_FRAMES * shift, -(-_WINDOW_FRAMES * shift // (2 * _BINS - 2))
    spectra = scipy.signal.stft(
        samples.astype(np.float32), nperseg=size, noverlap=size - shift, nfft=step * (2 * _BINS - 2)
    )[2][::step]
    power = scipy.ndimage.gaussian_filter1d(np.abs(spectra.T) ** 2, 1, axis=0)
    return np.asarray(10 * np.log10(power + 1e-14))
