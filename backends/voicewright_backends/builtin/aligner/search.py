"""Baum-Welch and Viterbi over a network, with a beam.

Only the band of nodes inside the beam is scored and stored, so memory grows with the length of
a recording and not with its square. A node from which the end cannot be reached in the frames
that remain is never entered, so some path always survives.
"""

import numpy as np

from voicewright_backends.builtin.aligner.graph import Network
from voicewright_backends.builtin.aligner.mixtures import Models
from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel

_NEGLIGIBLE = 1e-4
# However poor the models, a recording's bands hold about this many numbers at most.
_MOST_CELLS, _LEAST_WIDTH = 30_000_000, 250


@kernel
def _score(frame: Array, models: Models, state: int, shares: Array) -> float:
    """Return a state's log likelihood, leaving each component's posterior in `shares`."""
    used, best = models.used[state], -np.inf
    for component in range(used):
        distance = np.float32(0)
        for dim in range(len(frame)):
            gap = frame[dim] - models.means[state, component, dim]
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
    return float(best + np.log(total))


@kernel
def _advance(
    net: Network, stay: Array, alpha: Array, low: int, best_only: bool, reach: Array
) -> int:
    """Carry a band's probabilities over one frame's arcs into `reach`; return where it ends."""
    high = low + len(alpha)
    for node in range(low, low + len(alpha)):
        for arc in range(net.first_arc[node], net.first_arc[node + 1]):
            high = max(high, net.arc_target[arc] + 1)
    for node in range(low, high):
        inside = node - low < len(alpha)
        reach[node] = alpha[node - low] * stay[net.state[node]] if inside else 0.0
    for node in range(low, low + len(alpha)):
        leaving = alpha[node - low] * (1 - stay[net.state[node]])
        for arc in range(net.first_arc[node], net.first_arc[node + 1]):
            target, flow = net.arc_target[arc], leaving * net.arc_weight[arc]
            reach[target] = max(reach[target], flow) if best_only else reach[target] + flow
    return high


@kernel
def forward(
    features: Array, net: Network, models: Models, beam: float, scale: float, best_only: bool
) -> tuple[Array, Array, Array, float]:
    """Return the forward probabilities, each frame's offset and first node, and the log total.

    Frame `t` holds `alpha[offsets[t]:offsets[t + 1]]`, scaled so that its largest is 1. With
    `best_only`, sums over paths become maxima. `beam` is in nats and at most 600. `scale`
    multiplies the frames' log likelihoods: below 1, more paths get a say.
    """
    frames, nodes = len(features), len(net.state)
    alpha = np.empty(frames * 32 + nodes)
    offsets, lows = np.zeros(frames + 1, np.int64), np.zeros(frames, np.int64)
    scores, scored_at = np.empty(len(models.used)), np.full(len(models.used), -1)
    shares, reach = np.empty(models.means.shape[1]), net.entry.copy()
    low, high, total = 0, nodes, 0.0
    widest = max(_MOST_CELLS // frames, _LEAST_WIDTH)
    for t in range(frames):
        best = -np.inf
        for node in range(low, high):
            weight = reach[node] * (net.exit[node] if t == frames - 1 else 1.0)
            reach[node] = -np.inf
            if weight > 0 and net.earliest[node] <= t <= net.latest[node]:
                state = net.state[node]
                if scored_at[state] != t:
                    scores[state], scored_at[state] = _score(features[t], models, state, shares), t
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
        start, end = offsets[t], offsets[t] + high - low
        if end > len(alpha):
            alpha = np.concatenate((alpha, np.empty(len(alpha))))
        for node in range(low, high):
            gap = reach[node] - best
            alpha[start + node - low] = np.exp(gap) if gap >= -beam else 0.0
        lows[t], offsets[t + 1] = low, end
        total += best
        high = _advance(net, models.stay, alpha[start:end], low, best_only, reach)
    if not best_only:
        total += np.log(alpha[offsets[frames - 1] : offsets[frames]].sum())
    return alpha, offsets, lows, total


@kernel
def occupancies(
    features: Array, net: Network, models: Models, beam: float, scale: float, visits: Array
) -> tuple[Array, Array, Array, float]:
    """Return what `forward` does, with each node's occupancy in place of its forward probability,
    and add each state's expected number of visits to `visits`.

    Occupancies run backwards from the forward probabilities alone: a node passes its occupancy
    to its predecessors in proportion to what each sent it.
    """
    alpha, offsets, lows, total = forward(features, net, models, beam, scale, False)
    frames, nodes = len(features), len(net.state)
    reach, ratio, occupancy = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
    for t in range(frames - 1, -1, -1):
        band, low = alpha[offsets[t] : offsets[t + 1]], lows[t]
        if t < frames - 1:
            high = _advance(net, models.stay, band, low, False, reach)
            for node in range(low, high):
                ratio[node] = occupancy[node] / reach[node] if occupancy[node] > 0 else 0.0
                occupancy[node] = 0.0
        for node in range(low, low + len(band)):
            state, staying, leaving = net.state[node], 0.0, 0.0
            if t == frames - 1:
                leaving = band[node - low] / band.sum()
            else:
                staying = band[node - low] * models.stay[state] * ratio[node]
                for arc in range(net.first_arc[node], net.first_arc[node + 1]):
                    leaving += net.arc_weight[arc] * ratio[net.arc_target[arc]]
                leaving *= band[node - low] * (1 - models.stay[state])
            occupancy[node] = staying + leaving if staying + leaving > 1e-30 else 0.0
            visits[state] += leaving
        for node in range(low, low + len(band)):
            band[node - low] = occupancy[node]
    return alpha, offsets, lows, total


@kernel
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
    """Add one recording's expected statistics to the arrays, and return its log likelihood."""
    occupancy, offsets, lows, total = occupancies(features, net, models, beam, scale, visits)
    shares = np.empty(models.means.shape[1])
    for t in range(len(features)):
        for cell in range(offsets[t], offsets[t + 1]):
            if occupancy[cell] < _NEGLIGIBLE:
                continue
            state = net.state[lows[t] + cell - offsets[t]]
            _score(features[t], models, state, shares)
            for component in range(models.used[state]):
                weight = occupancy[cell] * shares[component]
                if weight < _NEGLIGIBLE:
                    continue
                counts[state, component] += weight
                for dim in range(features.shape[1]):
                    value = features[t, dim]
                    sums[state, component, dim] += weight * value
                    squares[state, component, dim] += weight * value * value
    return total


def phone_ends(
    features: Array, net: Network, phone_of: Array, models: Models, scale: float
) -> tuple[Array, Array]:
    """Return the mean and the deviation, in frames and over all paths, of each phone's end in a
    chain.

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


@kernel
def best_path(features: Array, net: Network, models: Models, beam: float) -> tuple[Array, float]:
    """Return the node of each frame on the most likely path, and the path's log likelihood."""
    alpha, offsets, lows, total = forward(features, net, models, beam, 1.0, True)
    frames = len(features)
    path = np.empty(frames, np.int64)
    path[-1] = lows[-1] + np.argmax(alpha[offsets[frames - 1] : offsets[frames]])
    for t in range(frames - 2, -1, -1):
        best = 0.0
        for node in range(lows[t], min(lows[t] + offsets[t + 1] - offsets[t], path[t + 1] + 1)):
            stay = models.stay[net.state[node]]
            weight = stay if node == path[t + 1] else 0.0
            for arc in range(net.first_arc[node], net.first_arc[node + 1]):
                if net.arc_target[arc] == path[t + 1]:
                    weight = (1 - stay) * net.arc_weight[arc]
            weight *= alpha[offsets[t] + node - lows[t]]
            if weight > best:
                best, path[t] = weight, node
    return path, total


@kernel
def losses(features: Array, states: Array, models: Models) -> Array:
    """Return how far each frame's given state falls short of the best of all states, in nats."""
    shares, result = np.empty(models.means.shape[1]), np.empty(len(features))
    for t in range(len(features)):
        best = -np.inf
        for state in range(len(models.used)):
            best = max(best, _score(features[t], models, state, shares))
        result[t] = best - _score(features[t], models, states[t], shares)
    return result


@kernel
def likelihoods(features: Array, states: Array, models: Models) -> Array:
    """Return each frame's log likelihood in its given state."""
    shares, result = np.empty(models.means.shape[1]), np.empty(len(features))
    for t in range(len(features)):
        result[t] = _score(features[t], models, states[t], shares)
    return result
