"""Forward-backward for a left-to-right hidden semi-Markov model (Zen et al. 2007).

State `k` may end only from frame `earliest[k]` to frame `latest[k]`, a window set by the phone
boundaries. That makes the cost linear in the recording's length with no beam to lose a path.
Ragged arrays hold one value for each frame that state `k` may cover, from `offsets[k]` on.
"""

from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel

# Paths this many nats behind are dropped.
_NEGLIGIBLE = 14.0


class Windows(NamedTuple):
    """For each state, the first frame it may cover, the range of its end, and its offset."""

    first: Array
    earliest: Array
    latest: Array
    offsets: Array


def windows_for(edges: Array, *, states: int, slack: int) -> Windows:
    """Return the windows that let each inner phone edge move by `slack` frames."""
    frames = edges[-1]
    low, high = np.maximum(edges - slack, 0), np.minimum(edges + slack, frames)
    high[0], low[-1] = 0, frames
    step = np.arange(1, states + 1)
    earliest, latest = low[:-1, None] + step, high[1:, None] - states + step
    earliest[:, -1] = np.maximum(earliest[:, -1], low[1:])
    first = np.append(0, earliest.ravel()[:-1])
    offsets = np.append(0, np.cumsum(latest.ravel() - first))
    return Windows(first, earliest.ravel(), latest.ravel(), offsets)


@kernel
def add_scores(
    values: Array, windows: Windows, leaves: Array, means: Array, variances: Array, scores: Array
) -> None:
    """Add each state's log likelihood of the frames in its window to `scores`.

    `values` is (frames, dims), and state `k` has the Gaussian in row `leaves[k]`.
    """
    precisions = np.empty(values.shape[1], np.float32)
    for k, leaf in enumerate(leaves):
        constant = 0.0
        for dim in range(values.shape[1]):
            precisions[dim] = 1 / variances[leaf, dim]
            constant += np.log(2 * np.pi * variances[leaf, dim])
        for t in range(windows.first[k], windows.latest[k]):
            distance = np.float32(0)
            for dim in range(values.shape[1]):
                gap = values[t, dim] - means[leaf, dim]
                distance += gap * gap * precisions[dim]
            scores[windows.offsets[k] + t - windows.first[k]] -= 0.5 * (constant + distance)


@kernel
def add_multi_space_scores(
    values: Array,
    windows: Windows,
    leaves: Array,
    means: Array,
    variances: Array,
    present: Array,
    scores: Array,
) -> None:
    """As `add_scores`, where each value is NaN with probability 1 - `present`."""
    for k, leaf in enumerate(leaves):
        for dim in range(values.shape[1]):
            absent, variance = np.log(1 - present[leaf, dim]), variances[leaf, dim]
            constant = np.log(present[leaf, dim]) - 0.5 * np.log(2 * np.pi * variance)
            for t in range(windows.first[k], windows.latest[k]):
                gap = values[t, dim] - means[leaf, dim]
                score = absent if np.isnan(gap) else constant - 0.5 * gap * gap / variance
                scores[windows.offsets[k] + t - windows.first[k]] += score


@kernel
def posteriors(
    scores: Array, windows: Windows, duration_means: Array, duration_variances: Array
) -> tuple[Array, Array, float]:
    """Return ragged occupancies, each state's expected length and its square, and the total
    log likelihood."""
    first, earliest, latest, offsets = windows
    count = len(first)
    # Ends are ragged too: one place more than frames, since both edges of a window are places.
    at = offsets[:-1] + np.arange(count) - first
    running = np.zeros(len(scores) + count)
    for k in range(count):
        for t in range(first[k], latest[k]):
            running[at[k] + t + 1] = running[at[k] + t] + scores[offsets[k] + t - first[k]]
    alpha, beta = np.full(len(running), -np.inf), np.full(len(running), -np.inf)
    terms = np.empty((latest - first).max())

    for k in range(count):
        for end in range(earliest[k], latest[k] + 1):
            starts = _arrivals(
                k, end, windows, at, alpha, running, duration_means, duration_variances, terms
            )
            best, total = -np.inf, 0.0
            for index in range(starts):
                best = max(best, terms[index])
            for index in range(starts):
                if terms[index] > best - _NEGLIGIBLE:
                    total += np.exp(terms[index] - best)
            alpha[at[k] + end] = best + np.log(total)

    # Backwards, each end hands its posterior to the starts in proportion to their forward terms.
    beta[:] = 0.0
    beta[at[-1] + latest[-1]] = 1.0
    occupancy, lengths = np.zeros(len(scores)), np.zeros((count, 2))
    for k in range(count - 1, -1, -1):
        for end in range(earliest[k], latest[k] + 1):
            if beta[at[k] + end] < 1e-7:
                continue
            starts = _arrivals(
                k, end, windows, at, alpha, running, duration_means, duration_variances, terms
            )
            covering = 0.0
            for index in range(end - first[k]):
                if index < starts and terms[index] > alpha[at[k] + end] - _NEGLIGIBLE:
                    share = beta[at[k] + end] * np.exp(terms[index] - alpha[at[k] + end])
                    length = end - first[k] - index
                    lengths[k, 0] += share * length
                    lengths[k, 1] += share * length * length
                    covering += share
                    if k:
                        beta[at[k - 1] + first[k] + index] += share
                occupancy[offsets[k] + index] += covering
    return occupancy, lengths, alpha[at[-1] + latest[-1]]


@kernel
def _arrivals(
    k: int,
    end: int,
    windows: Windows,
    at: Array,
    alpha: Array,
    running: Array,
    means: Array,
    variances: Array,
    terms: Array,
) -> int:
    """Fill `terms` with the log probability of state `k` ending at `end`, by start; count them."""
    first = windows.first[k]
    starts = min(windows.latest[k - 1] + 1, end) - first if k else 1
    constant = running[at[k] + end] - 0.5 * np.log(2 * np.pi * variances[k])
    for index in range(starts):
        gap = end - first - index - means[k]
        before = alpha[at[k - 1] + first + index] if k else 0.0
        terms[index] = (
            before + constant - running[at[k] + first + index] - 0.5 * gap * gap / variances[k]
        )
    return int(starts)


@kernel
def gather(values: Array, windows: Windows, occupancy: Array, rows: Array) -> None:
    """Write each state's statistics of `values` into `rows`, which is (states, row length)."""
    dims = values.shape[1]
    multi_space = rows.shape[1] > 1 + 2 * dims
    row = np.empty(rows.shape[1])
    for k in range(len(rows)):
        row[:] = 0.0
        for t in range(windows.first[k], windows.latest[k]):
            weight = occupancy[windows.offsets[k] + t - windows.first[k]]
            if weight < 1e-4:
                continue
            row[0] += weight
            for dim in range(dims):
                value = np.float64(values[t, dim])
                if multi_space:
                    if np.isnan(value):
                        continue
                    row[1 + 2 * dims + dim] += weight
                row[1 + dim] += weight * value
                row[1 + dims + dim] += weight * value * value
        for column in range(len(row)):
            rows[k, column] = row[column]
