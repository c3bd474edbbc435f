"""Estimates with 95% confidence intervals, and two-sided tests for paired answers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

_CONFIDENCE = 0.95


class Estimate(NamedTuple):
    """The limits are None where the answers are too few to give any."""

    value: float | None
    low: float | None = None
    high: float | None = None


def mean(values: Sequence[float], lowest: float, highest: float) -> Estimate:
    """Return the mean with Student's interval, clipped to the ends of the scale."""
    return ratio(values, [1] * len(values), lowest, highest)


def ratio(
    parts: Sequence[float], wholes: Sequence[float], lowest: float = 0, highest: float = np.inf
) -> Estimate:
    """Return Σparts ÷ Σwholes, with the linearised interval of a ratio estimator.

    Each (part, whole) pair is one observation, because errors within a sentence are correlated.
    """
    y, x, count = np.asarray(parts, float), np.asarray(wholes, float), len(parts)
    value = float(y.sum() / x.sum())
    if count < 2:
        return Estimate(value)
    error = np.std(y - value * x, ddof=1) / (np.sqrt(count) * x.mean())
    half = float(stats.t.ppf((1 + _CONFIDENCE) / 2, count - 1) * error)
    return Estimate(value, max(value - half, lowest), min(value + half, highest))


def percentage(hits: int, count: int) -> Estimate:
    """Return a share in % with Wilson's interval."""
    if not count:
        return Estimate(None)
    low, high = stats.binomtest(hits, count).proportion_ci(_CONFIDENCE, method="wilson")
    return Estimate(100 * hits / count, 100 * float(low), 100 * float(high))


def signed_rank(differences: Sequence[float]) -> float:
    """Return p of Wilcoxon's signed-rank test. Pairs that do not differ are dropped."""
    # Rounding lets differences that are mathematically equal share a rank.
    rounded = np.round(differences, 9)
    changed = rounded[rounded != 0]
    return float(stats.wilcoxon(changed).pvalue) if len(changed) > 1 else 1.0


def sign_test(wins: int, losses: int) -> float:
    return float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    """Return p-values corrected for multiple comparisons by Holm's method."""
    corrected, highest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(np.argsort(p_values)):
        highest = max(highest, (len(p_values) - rank) * p_values[index])
        corrected[index] = min(highest, 1.0)
    return corrected
