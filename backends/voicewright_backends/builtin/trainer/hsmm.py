"""Forward-backward for a left-to-right hidden semi-Markov model (HSMM; Zen et al. 2007).

State `k` may end only from frame `earliest[k]` to frame `latest[k]`, a window set by the phone
boundaries. That makes the cost linear in the recording's length with no beam to lose a path.
Ragged arrays hold one value for each frame that state `k` may cover, from `offsets[k]` on.
The kernels are plain loops that call no other kernel, since those compile fastest.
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


def windows_for(edges: Array, *, states: int, slack: Array | int) -> Windows:
    """Return the windows that let each inner phone edge move by its `slack` in frames."""
    # No edge can pass one that is fixed, nor leave a state without a frame.
    ramp = states * np.arange(len(edges))
    low, high = edges - slack - ramp, edges + slack - ramp
    low[[0, -1]] = high[[0, -1]] = (edges - ramp)[[0, -1]]
    low, high = np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
    step = np.arange(1, ramp[-1] + 1)
    earliest = np.append(np.repeat(low[:-1], states)[1:], low[-1]) + step
    first, latest = np.append(0, earliest[:-1]), np.repeat(high[1:], states) + step
    return Windows(first, earliest, latest, np.append(0, np.cumsum(latest - first)))


@kernel
def add_scores(
    values: Array,
    windows: Windows,
    leaves: Array,
    means: Array,
    precisions: Array,
    constants: Array,
    scores: Array,
) -> None:
    """Add each state's log likelihood of the frames in its window to `scores`.

    `values` is (frames, dims), and state `k` has the Gaussian in row `leaves[k]`, whose log
    density at its mean is in `constants`.
    """
    first, _, latest, offsets = windows
    for k in range(len(leaves)):
        leaf = leaves[k]
        for t in range(first[k], latest[k]):
            distance = np.float32(0)
            for dim in range(values.shape[1]):
                gap = values[t, dim] - means[leaf, dim]
                distance += gap * gap * precisions[leaf, dim]
            scores[offsets[k] + t - first[k]] += constants[leaf] - 0.5 * distance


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
    """As `add_scores`, for an MSD stream: each value is NaN with probability 1 - `present`."""
    first, _, latest, offsets = windows
    for k in range(len(leaves)):
        leaf = leaves[k]
        for dim in range(values.shape[1]):
            absent, variance = np.log(1 - present[leaf, dim]), variances[leaf, dim]
            constant = np.log(present[leaf, dim] / np.sqrt(2 * np.pi * variance))
            for t in range(first[k], latest[k]):
                gap = values[t, dim] - means[leaf, dim]
                score = absent if np.isnan(gap) else constant - 0.5 * gap * gap / variance
                scores[offsets[k] + t - first[k]] += score


def posteriors(
    scores: Array, windows: Windows, duration_means: Array, duration_variances: Array
) -> tuple[Array, Array, float]:
    """Return ragged occupancies, each state's expected duration and squared duration, (states, 2),
    and the total log likelihood."""
    cumulative, alpha = np.append(0, np.cumsum(scores)), np.empty(len(scores))
    terms = np.empty(np.diff(windows.offsets).max())
    _forward(cumulative, windows, duration_means, duration_variances, terms, alpha)
    ending, occupancy = np.zeros(len(scores)), np.zeros(len(scores))
    ending[-1], lengths = 1.0, np.zeros((len(duration_means), 2))
    _backward(
        cumulative, windows, duration_means, duration_variances, alpha, ending, occupancy, lengths
    )
    return occupancy, lengths, alpha[-1] - 0.5 * np.log(2 * np.pi * duration_variances).sum()


# In both passes a state covers frames `start` to `last` of its window. The ragged `alpha` is the
# log forward probability of a state ending at a frame, without the duration Gaussians' constants.


@kernel
def _forward(
    cumulative: Array, windows: Windows, means: Array, variances: Array, terms: Array, alpha: Array
) -> None:
    first, earliest, latest, offsets = windows
    for k in range(len(first)):
        here, half_precision = offsets[k], 0.5 / variances[k]
        before = offsets[k - 1] + first[k] - first[k - 1] - 1 if k else 0
        entries = latest[k - 1] + 1 - first[k] if k else 1
        for last in range(earliest[k] - first[k] - 1, latest[k] - first[k]):
            starts, best, total = last + 1 if last < entries else entries, -np.inf, 0.0
            for start in range(starts):
                gap = last + 1 - start - means[k]
                term = (alpha[before + start] if k else 0.0) - cumulative[here + start]
                term -= half_precision * gap * gap
                terms[start] = term
                best = term if term > best else best
            for start in range(starts):
                if terms[start] > best - _NEGLIGIBLE:
                    total += np.exp(terms[start] - best) if terms[start] < best else 1.0
            alpha[here + last] = cumulative[here + last + 1] + best + np.log(total)


@kernel
def _backward(
    cumulative: Array,
    windows: Windows,
    means: Array,
    variances: Array,
    alpha: Array,
    ending: Array,
    occupancy: Array,
    lengths: Array,
) -> None:
    """Distribute each end frame's posterior over start frames, in proportion to forward terms."""
    first, earliest, latest, offsets = windows
    for k in range(len(first) - 1, -1, -1):
        here, half_precision = offsets[k], 0.5 / variances[k]
        before = offsets[k - 1] + first[k] - first[k - 1] - 1 if k else 0
        entries = latest[k - 1] + 1 - first[k] if k else 1
        for last in range(earliest[k] - first[k] - 1, latest[k] - first[k]):
            if ending[here + last] < 1e-7:
                continue
            covering, whole = 0.0, alpha[here + last] - cumulative[here + last + 1]
            for start in range(last + 1):
                if start < entries:
                    length = last + 1 - start
                    gap = length - means[k]
                    term = (alpha[before + start] if k else 0.0) - cumulative[here + start]
                    term -= half_precision * gap * gap + whole
                    if term > -_NEGLIGIBLE:
                        share = ending[here + last] * np.exp(term)
                        lengths[k, 0] += share * length
                        lengths[k, 1] += share * length * length
                        covering += share
                        if k:
                            ending[before + start] += share
                occupancy[here + start] += covering
