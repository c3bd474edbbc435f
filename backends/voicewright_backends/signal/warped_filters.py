"""The MLSA filter (Imai 1983) and the MGLSA filter (Kobayashi et al. 1985).

Both take an excitation with a whole number of samples for each frame of a (frames, order + 1)
mel-cepstrum. As in SPTK, coefficients are interpolated linearly between frames. SPTK's own filters
are called once for each sample, which from Python is slower than hts_engine.
"""

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.kernel import kernel
from voicewright_backends.signal.generalised import polynomial_of

# The modified Padé approximant of order 5 to the exponential, and the largest argument for which
# the filter that it gives is of minimum phase.
_PADE = np.array([0.4999391, 0.1107098, 0.01369984, 0.0009564853, 0.00003041721])
_PADE_LIMIT = 6.2
_MAX_SECTIONS = 8


def mlsa_filter(source: Array, mcep: Array, *, alpha: float) -> Array:
    taps = _taps(mcep, alpha)
    samples = source * np.exp(_interpolate(taps[:, 0], len(source)))
    first, rest = taps[:, 1:2].copy(), taps[:, 1:].copy()
    rest[:, 0] = 0
    # A spectrum beyond the Padé range, as of upsampled speech, takes a cascade of equal sections.
    angles = np.linspace(0, np.pi, 4 * mcep.shape[1])
    delays = np.exp(-1j * np.arange(mcep.shape[1])[:, None] * angles)
    reach = np.abs(rest @ (delays[1:] + alpha * delays[:-1])).max()
    sections = int(np.clip(np.ceil(np.nan_to_num(reach) / _PADE_LIMIT), 1, _MAX_SECTIONS))
    for part in (first, *[rest / sections] * sections):
        _filter(samples, part, alpha, _PADE, *_zero_state(part, len(_PADE)))
    return np.asarray(samples)


def mglsa_filter(source: Array, mcep: Array, *, alpha: float, gamma: float) -> Array:
    taps = _taps(polynomial_of(mcep, gamma), alpha)
    samples = source * np.exp(_interpolate(np.log(taps[:, 0]) / gamma, len(source)))
    rest = taps[:, 1:] / taps[:, :1]
    _filter(samples, rest, alpha, np.zeros(0), *_zero_state(rest, round(-1 / gamma)))
    return np.asarray(samples)


def _taps(series: Array, alpha: float) -> Array:
    """Convert a series in the warped delay to filter coefficients, as SPTK's `mc2b` does."""
    taps = np.array(series, np.float64, order="C")
    for m in reversed(range(taps.shape[1] - 1)):
        taps[:, m] -= alpha * taps[:, m + 1]
    return taps


def _interpolate(values: Array, count: int) -> Array:
    positions = np.arange(count) * len(values) / count - 1
    return np.asarray(np.interp(positions, np.arange(len(values)), values))


def _zero_state(taps: Array, chains: int) -> tuple[Array, Array, Array]:
    return np.zeros((chains, taps.shape[1])), np.zeros(chains), np.zeros(chains)


@kernel
def _filter(
    samples: Array,
    taps: Array,
    alpha: float,
    pade: Array,
    delays: Array,
    inputs: Array,
    outputs: Array,
) -> None:
    """Filter `samples` in place by the approximant `pade` to exp F, or with none by 1 / (1 + F)
    once for each chain of `delays`. F weighs the delays along a chain by the `taps`."""
    shift, chains = len(samples) // len(taps), len(delays)
    for t in range(len(samples)):
        frame, share = t // shift, t % shift / shift
        before = frame - 1 if frame else 0
        for chain in range(chains):
            old, new, total = (1 - alpha * alpha) * inputs[chain], 0.0, 0.0
            for m in range(taps.shape[1]):
                held = delays[chain, m]
                old, new = held, old + alpha * held - alpha * new
                delays[chain, m] = new
                total += new * (taps[before, m] + share * (taps[frame, m] - taps[before, m]))
            outputs[chain] = total
        value, forward = samples[t], 0.0
        for chain in range(chains):
            if len(pade):
                term = pade[chain] * outputs[chain]
                value += -term if chain % 2 else term
                forward += term
                inputs[chain] = outputs[chain - 1]
            else:
                value -= outputs[chain]
                inputs[chain] = value
        if len(pade):
            inputs[0] = value
        samples[t] = value + forward
