"""Sufficient statistics, and estimating diagonal Gaussians from them.

A row of statistics is the occupancy, then the sums of `dims` values, then of their squares. In a
multi-space distribution (MSD; Tokuda et al. 2002) a value may be absent, as F0 is in unvoiced
frames, and the row ends with the occupancy in which each value was present.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.contracts import Array

_VARIANCE_FLOOR_RATIO = 0.01


class Gaussians(NamedTuple):
    """Diagonal Gaussians, each field (..., dims). `present` is the voiced space's MSD weight."""

    means: Array
    variances: Array
    present: Array


@dataclass(frozen=True)
class StreamPrior:
    """What a stream's Gaussians share: whether it is MSD, a global prior, and a variance floor."""

    multi_space: bool
    overall: Gaussians
    floor: Array

    @classmethod
    def of(cls, total: Array, *, multi_space: bool, lowest_variance: float = 1e-10) -> Self:
        """Estimate it from the stream's total row of statistics."""
        dims = (len(total) - 1) // (3 if multi_space else 2)
        unit = Gaussians(np.zeros(dims), np.ones(dims), np.ones(dims))
        overall = cls(multi_space, unit, np.full(dims, lowest_variance)).fit(total, weight=1e-9)
        floor = np.maximum(_VARIANCE_FLOOR_RATIO * overall.variances, lowest_variance)
        return cls(multi_space, overall, floor)

    def fit(self, rows: Array, *, prior: Gaussians | None = None, weight: float = 0.1) -> Gaussians:
        """Return the Gaussians of `rows`, smoothed with `weight` pseudo-observations of `prior`."""
        prior = prior or self.overall
        dims = len(self.floor)
        occupancy = rows[..., :1]
        counts = rows[..., 1 + 2 * dims :] if self.multi_space else occupancy
        means = (rows[..., 1 : 1 + dims] + weight * prior.means) / (counts + weight)
        squares = rows[..., 1 + dims : 1 + 2 * dims] + weight * (prior.variances + prior.means**2)
        variances = np.maximum(squares / (counts + weight) - means**2, self.floor)
        present = np.ones_like(means)
        if self.multi_space:
            present = ((counts + weight * prior.present) / (occupancy + weight)).clip(1e-4, 0.9999)
        return Gaussians(means, variances, present)


def statistics_of(values: Array) -> Array:
    """Return one row of statistics, with an occupancy of 1, for each row of `values`."""
    return np.column_stack([np.ones(len(values)), values, values**2])


def sum_by_group(rows: Array, groups: Array, count: int) -> Array:
    """Return the sum of the `rows` in each of `count` groups."""
    return np.column_stack([np.bincount(groups, column, count) for column in rows.T])
