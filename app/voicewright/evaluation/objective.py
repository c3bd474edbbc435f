"""Objective scores: distances between synthetic and natural speech with the same phone times."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from voicewright.evaluation.overall_distance import overall_distance
from voicewright.formats.audio import Samples
from voicewright.formats.voice_scores import PhoneScore, Scores, SentenceScore
from voicewright_backends.contracts import Array

_DB = 10 * np.sqrt(2) / np.log(10)


@dataclass(frozen=True)
class SentenceComparison:
    """One sentence, without its pauses.

    For each frame: the number of its phone, its distortion, and (frames, 2) natural and synthetic
    F0, which is 0 where unvoiced. For each phone: how much longer the voice would make it.
    `frames` are the natural and the synthetic frames, as `with_deltas` gives them.
    """

    name: str
    phones: tuple[str, ...]
    frame_phones: Array
    distortion_db: Array
    f0_hz: Array
    duration_error_s: Array
    frames: tuple[Array, Array]
    pesq: float | None = None


def distortion_db(natural: Array, synthetic: Array) -> Array:
    """Return each frame's mel-cepstral distortion, without c0. Inputs are (frames, order + 1)."""
    return np.asarray(_DB * np.linalg.norm((natural - synthetic)[..., 1:], axis=-1))


def pesq_score(natural: Samples, synthetic: Samples, sample_rate: int) -> float | None:
    """Return PESQ (ITU-T P.862) at 8 or 16 kHz, if its package is installed and finds speech."""
    try:
        import pesq
    except ImportError:
        return None
    try:
        score = pesq.pesq(sample_rate, natural, synthetic, "nb" if sample_rate == 8000 else "wb")
    except (pesq.PesqError, ValueError):
        return None
    return round(float(score), 3) if np.isfinite(score) else None


def summarise_scores(sentences: Sequence[SentenceComparison], basis: str) -> Scores:
    """Pool the frames and phones of all sentences, of each sentence, and of each phone."""
    phones = np.array([phone for one in sentences for phone in one.phones])
    by_frame = np.concatenate([np.array(one.phones)[one.frame_phones] for one in sentences])
    distortion = np.concatenate([one.distortion_db for one in sentences])
    f0_hz = np.concatenate([one.f0_hz for one in sentences])
    duration_error_s = np.concatenate([one.duration_error_s for one in sentences])
    natural, synthetic = (np.concatenate([one.frames[n] for one in sentences]) for n in (0, 1))
    return Scores(
        **_errors(distortion, f0_hz, duration_error_s),
        overall_distance=round(overall_distance(natural, synthetic, by_frame), 3),
        pesq=_mean([one.pesq for one in sentences if one.pesq is not None]),
        basis=basis,
        sentences=[
            SentenceScore(
                name=one.name,
                pesq=one.pesq,
                **_errors(one.distortion_db, one.f0_hz, one.duration_error_s),
            )
            for one in sentences
        ],
        phones=[
            PhoneScore(
                phone=p,
                scored=int((phones == p).sum()),
                **_errors(
                    distortion[by_frame == p], f0_hz[by_frame == p], duration_error_s[phones == p]
                ),
            )
            for p in np.unique(phones).tolist()
        ],
    )


def _errors(distortion: Array, f0_hz: Array, duration_error_s: Array) -> dict[str, Any]:
    voiced = f0_hz > 0
    return {
        "mcd_db": _mean(distortion),
        "f0_rmse_hz": _rms(np.diff(f0_hz[voiced.all(axis=1)])),
        "voicing_error_percent": _mean(100 * (voiced[:, 0] != voiced[:, 1])),
        "duration_rmse_ms": _rms(1000 * duration_error_s),
    }


def _mean(values: Array | list[float]) -> float | None:
    return round(float(np.mean(values)), 3) if len(values) else None


def _rms(values: Array) -> float | None:
    return round(float(np.sqrt(np.mean(np.square(values)))), 3) if len(values) else None
