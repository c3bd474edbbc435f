"""Beam-pruned forward-backward, Baum-Welch accumulation and Viterbi decoding over a `Network`.

Only the band of nodes inside the beam is scored and stored, so memory grows with the length of
a recording and not with its square. A node from which the end cannot be reached in the frames
that remain is never entered, so some path always survives.

The kernels are called from Python in turn and are handed their scratch arrays: nesting them, or
calling NumPy from them, makes the first run compile for three times as long.
"""

from typing import NamedTuple

import numpy as np

from voicewright_backends.builtin.aligner.graph import Network
from voicewright_backends.builtin.aligner.mixtures import Models, Statistics
from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel

_NEGLIGIBLE = 1e-4
# However poor the models, a recording's bands hold about this many numbers at most.
_MAX_CELLS, _MIN_WIDTH = 30_000_000, 250
_BLOCK = 2048


class Bands(NamedTuple):
    """A pruned trellis: frame `t` is `cells[offsets[t]:offsets[t + 1]]`, from node `lows[t]` on."""

    cells: Array
    offsets: Array
    lows: Array
    log_likelihood: float


def forward(
    features: Array, net: Network, models: Models, beam: float, scale: float, best_only: bool
) -> Bands:
    """Return the forward probabilities, scaled so that each frame's largest is 1.

    With `best_only`, sums over paths become maxima. `beam` is in nats and at most 600. `scale`
    multiplies the frames' log likelihoods: below 1, it flattens the posteriors.
    """
    frames, states = len(features), len(models.used)
    cells = np.empty(32 * frames + len(net.state))
    offsets, lows = np.zeros(frames + 1, np.int64), np.zeros(frames, np.int64)
    widest = max(_MAX_CELLS // frames, _MIN_WIDTH)
    scratch = np.empty(states), np.full(states, -1), _scratch(models), net.entry.copy()
    settings = float(beam), float(scale), widest, best_only
    t, total = 0, 0.0
    while True:
        t, gained = _forward(features, net, models, *settings, t, cells, offsets, lows, *scratch)
        total += gained
        if t == frames:
            break
        cells = np.concatenate([cells, np.empty(len(cells))])
    if not best_only:
        total += float(np.log(cells[offsets[-2] : offsets[-1]].sum()))
    return Bands(cells, offsets, lows, total)


def occupancies(
    features: Array, net: Network, models: Models, beam: float, scale: float, visits: Array
) -> Bands:
    """Return each node's occupancy by frame, and add each state's expected visits to `visits`."""
    bands = forward(features, net, models, beam, scale, False)
    last = bands.cells[bands.offsets[-2] : bands.offsets[-1]]
    last /= last.sum()
    _backward(net, models.stay, *bands[:3], visits, *np.zeros((3, len(net.state))))
    return bands


def accumulate(
    features: Array,
    net: Network,
    models: Models,
    beam: float,
    scale: float,
    counts: Array,
    sums: Array,
    squares: Array,
    visits: Array,
) -> float:
    """The Baum-Welch E-step: add one recording's statistics, and return its log likelihood."""
    bands = occupancies(features, net, models, beam, scale, visits)
    _gather(features, net.state, models, *bands[:3], counts, sums, squares, _scratch(models))
    return bands.log_likelihood


def accumulate_best(
    features: Array, net: Network, models: Models, beam: float, statistics: Statistics
) -> None:
    """Add the statistics of the best path alone, as Viterbi training does."""
    path, _ = best_path(features, net, models, beam)
    certain = np.ones(len(path)), np.arange(len(path) + 1, dtype=np.int64), path
    _gather(features, net.state, models, *certain, *statistics.arrays[:3], _scratch(models))
    statistics.visits += np.bincount(net.state[np.unique(path)], minlength=len(models.used))


def phone_ends(
    features: Array, net: Network, phone_of: Array, models: Models, scale: float
) -> tuple[Array, Array]:
    """Return each phone end's posterior mean and deviation in frames, for a linear network.

    A phone ends after as many frames as belong to it or to an earlier one, and the square of that
    count is the sum of `2t + 1` over those frames.
    """
    visits = np.zeros(len(models.used))
    occupancy, offsets, lows, _ = occupancies(features, net, models, 500.0, scale, visits)
    occupancy, widths = occupancy[: offsets[-1]], np.diff(offsets)
    phones = phone_of[np.arange(offsets[-1]) + np.repeat(lows - offsets[:-1], widths)]
    odd = np.repeat(2 * np.arange(len(features)) + 1, widths)
    means, squares = (np.cumsum(np.bincount(phones, w)) for w in (occupancy, occupancy * odd))
    return means, np.sqrt(np.maximum(squares - means**2, 0))


def best_path(features: Array, net: Network, models: Models, beam: float) -> tuple[Array, float]:
    """Return the node of each frame on the most likely path, and the path's log likelihood."""
    cells, offsets, lows, total = forward(features, net, models, beam, 1.0, True)
    path = np.empty(len(features), np.int64)
    path[-1] = lows[-1] + np.argmax(cells[offsets[-2] : offsets[-1]])
    _backtrace(net, models.stay, cells, offsets, lows, path)
    return path, total


def likelihoods(features: Array, states: Array, models: Models) -> Array:
    """Return each frame's log likelihood in its given state."""
    result = np.empty(len(features))
    features, states = np.ascontiguousarray(features), np.ascontiguousarray(states)
    _likelihoods(features, states, models, _scratch(models), result)
    return result


def losses(features: Array, states: Array, models: Models) -> Array:
    """Return how far each frame's given state falls short of the best of all states, in nats.

    The best state is that of the best single Gaussian, which one matrix product finds.
    """
    in_use = np.arange(models.means.shape[1]) < models.used[:, None]
    means, precisions = models.means[in_use], models.precisions[in_use]
    linear = np.hstack([means * precisions, -0.5 * precisions]).T
    constants = models.log_scale[in_use] - 0.5 * (means * means * precisions).sum(axis=1)
    best = np.empty(len(features), np.int64)
    for first in range(0, len(features), _BLOCK):
        block = features[first : first + _BLOCK]
        scores = np.hstack([block, block * block]) @ linear + constants.astype(np.float32)
        best[first : first + _BLOCK] = scores.argmax(axis=1)
    unconstrained = likelihoods(features, np.nonzero(in_use)[0][best], models)
    return np.asarray(np.maximum(unconstrained - likelihoods(features, states, models), 0))


def _scratch(models: Models) -> Array:
    return np.empty(models.means.shape[1])


@kernel
def _score(features: Array, t: int, models: Models, state: int, shares: Array) -> float:
    """Return a state's log likelihood, leaving each component's posterior in `shares`."""
    used, best = models.used[state], -np.inf
    for component in range(used):
        distance = np.float32(0)
        for dim in range(features.shape[1]):
            gap = features[t, dim] - models.means[state, component, dim]
            distance += gap * gap * models.precisions[state, component, dim]
        shares[component] = models.log_scale[state, component] - 0.5 * distance
        best = max(best, shares[component])
    if used == 1:
        shares[0] = 1.0
        return best
    total = 0.0
    for component in range(used):
        gap = shares[component] - best
        shares[component] = np.exp(gap) if gap > -12 else 0.0
        total += shares[component]
    for component in range(used):
        shares[component] /= total
    return best + np.log(total)  # type: ignore[no-any-return]


@kernel
def _advance(
    net: Network,
    stay: Array,
    cells: Array,
    start: int,
    low: int,
    end: int,
    best_only: bool,
    reach: Array,
) -> int:
    """Propagate nodes `low` to `end`, stored from `cells[start]` on, through one frame's
    transitions into `reach`. Return the end of the new band."""
    high = end
    for arc in range(net.first_arc[low], net.first_arc[end]):
        high = max(high, net.arc_target[arc] + 1)
    for node in range(low, high):
        reach[node] = cells[start + node - low] * stay[net.state[node]] if node < end else 0.0
    for node in range(low, end):
        leaving = cells[start + node - low] * (1 - stay[net.state[node]])
        for arc in range(net.first_arc[node], net.first_arc[node + 1]):
            target, flow = net.arc_target[arc], leaving * net.arc_weight[arc]
            reach[target] = max(reach[target], flow) if best_only else reach[target] + flow
    return high


@kernel
def _forward(
    features: Array,
    net: Network,
    models: Models,
    beam: float,
    scale: float,
    widest: int,
    best_only: bool,
    first: int,
    cells: Array,
    offsets: Array,
    lows: Array,
    scores: Array,
    scored_at: Array,
    shares: Array,
    reach: Array,
) -> tuple[int, float]:
    """Run the forward pass from frame `first` until `cells` is full. Return the next frame and the
    log likelihood gained."""
    frames, total = len(features), 0.0
    for t in range(first, frames):
        low, high, start = lows[max(t - 1, 0)], len(reach), offsets[t]
        if t:
            end = low + start - offsets[t - 1]
            high = _advance(net, models.stay, cells, offsets[t - 1], low, end, best_only, reach)
        if start + high - low > len(cells):
            return t, total
        best = -np.inf
        for node in range(low, high):
            weight = reach[node] * (net.exit[node] if t == frames - 1 else 1.0)
            reach[node] = -np.inf
            if weight > 0 and net.earliest[node] <= t <= net.latest[node]:
                state = net.state[node]
                if scored_at[state] != t:
                    scores[state] = _score(features, t, models, state, shares)
                    scored_at[state] = t
                reach[node] = np.log(weight) + scale * scores[state]
                best = max(best, reach[node])
        while reach[low] < best - beam:
            low += 1
        while reach[high - 1] < best - beam:
            high -= 1
        while high - low > widest:
            if reach[low] < reach[high - 1]:
                low += 1
            else:
                high -= 1
        for node in range(low, high):
            gap = reach[node] - best
            cells[start + node - low] = np.exp(gap) if gap >= -beam else 0.0
        lows[t], offsets[t + 1] = low, start + high - low
        total += best
    return frames, total


@kernel
def _backward(
    net: Network,
    stay: Array,
    cells: Array,
    offsets: Array,
    lows: Array,
    visits: Array,
    reach: Array,
    ratio: Array,
    occupancy: Array,
) -> None:
    """Turn forward probabilities into occupancies, given those of the last frame.

    A node passes its occupancy to its predecessors in proportion to what each sent it.
    """
    last = len(lows) - 1
    for t in range(last, -1, -1):
        start, low = offsets[t], lows[t]
        end = low + offsets[t + 1] - start
        if t < last:
            # `t < 0` is false, but unlike the constant it does not compile `_advance` again.
            for node in range(low, _advance(net, stay, cells, start, low, end, t < 0, reach)):
                ratio[node] = occupancy[node] / reach[node] if occupancy[node] > 0 else 0.0
                occupancy[node] = 0.0
        for node in range(low, end):
            state, here = net.state[node], cells[start + node - low]
            staying, leaving = 0.0, here
            if t < last:
                staying, leaving = here * stay[state] * ratio[node], 0.0
                for arc in range(net.first_arc[node], net.first_arc[node + 1]):
                    leaving += net.arc_weight[arc] * ratio[net.arc_target[arc]]
                leaving *= here * (1 - stay[state])
            occupancy[node] = staying + leaving if staying + leaving > 1e-30 else 0.0
            cells[start + node - low] = occupancy[node]
            visits[state] += leaving


@kernel
def _gather(
    features: Array,
    states: Array,
    models: Models,
    occupancy: Array,
    offsets: Array,
    lows: Array,
    counts: Array,
    sums: Array,
    squares: Array,
    shares: Array,
) -> None:
    for t in range(len(features)):
        for cell in range(offsets[t], offsets[t + 1]):
            if occupancy[cell] < _NEGLIGIBLE:
                continue
            state = states[lows[t] + cell - offsets[t]]
            _score(features, t, models, state, shares)
            for component in range(models.used[state]):
                weight = occupancy[cell] * shares[component]
                if weight < _NEGLIGIBLE:
                    continue
                counts[state, component] += weight
                for dim in range(features.shape[1]):
                    value = features[t, dim]
                    sums[state, component, dim] += weight * value
                    squares[state, component, dim] += weight * value * value


@kernel
def _backtrace(
    net: Network, stay: Array, cells: Array, offsets: Array, lows: Array, path: Array
) -> None:
    """Viterbi backtrace: fill `path` backwards from its last node."""
    for t in range(len(path) - 2, -1, -1):
        best = 0.0
        for node in range(lows[t], min(lows[t] + offsets[t + 1] - offsets[t], path[t + 1] + 1)):
            weight = stay[net.state[node]] if node == path[t + 1] else 0.0
            for arc in range(net.first_arc[node], net.first_arc[node + 1]):
                if net.arc_target[arc] == path[t + 1]:
                    weight = (1 - stay[net.state[node]]) * net.arc_weight[arc]
            weight *= cells[offsets[t] + node - lows[t]]
            if weight > best:
                best, path[t] = weight, node


@kernel
def _likelihoods(
    features: Array, states: Array, models: Models, shares: Array, result: Array
) -> None:
    for t in range(len(features)):
        result[t] = _score(features, t, models, states[t], shares)
