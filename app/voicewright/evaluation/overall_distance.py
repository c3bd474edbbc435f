"""The overall distance, by which the voice in use is chosen. Unlike distortion, it punishes blur.

Frame-by-frame error falls as speech is blurred, while the distance between the distributions of
frames rises (the perception-distortion trade-off, Blau and Michaeli 2018). A distance between
distributions alone misses wrong sounds. So this score adds the two.
"""

import numpy as np

from voicewright_backends.contracts import Array

# With a weight of 1, blur would lose in one term about as much as it gains in the other.
_FRECHET_WEIGHT = 2
_LEAST_VARIANCE = 1e-5


def with_deltas(features: Array) -> Array:
    """Return (frames, 2, order + 3): the mel-cepstrum, log F0 and voicing, and their deltas.

    `features` are a sentence's mel-cepstrum and then F0 in Hz, which is interpolated where it is 0.
    """
    f0_hz = features[:, -1]
    voiced = np.flatnonzero(f0_hz > 0)
    knots = (voiced, np.log(f0_hz[voiced])) if len(voiced) else ([0], [np.log(100)])
    static = np.column_stack([features[:, :-1], np.interp(range(len(f0_hz)), *knots), f0_hz > 0])
    padded = np.pad(static, ((1, 1), (0, 0)), mode="edge")
    return np.stack([static, (padded[2:] - padded[:-2]) / 2], axis=1)


def overall_distance(natural: Array, synthetic: Array, phones: Array) -> float:
    """Compare paired frames from `with_deltas`, in units of the natural spread within `phones`."""
    deviations = natural.copy()
    for phone in np.unique(phones):
        deviations[phones == phone] -= natural[phones == phone].mean(axis=0)
    variances = np.square(deviations).mean(axis=0)
    # The coefficients after c0 share one scale, so that theirs stays a distance between spectra.
    variances[:, 1:-2] = variances[:, 1:-2].mean(axis=1, keepdims=True)
    scale = np.sqrt(np.maximum(variances, _LEAST_VARIANCE) * variances.size)
    wanted, made = ((frames / scale).reshape(len(frames), -1) for frames in (natural, synthetic))
    error = np.sqrt(np.square(wanted - made).sum(axis=1).mean())
    return float(error + _FRECHET_WEIGHT * frechet_distance(wanted, made))


def frechet_distance(these: Array, those: Array) -> float:
    """Return the 2-Wasserstein distance between Gaussians fitted to two sets of rows."""
    # Each factor R has the covariance as RᵀR, so no matrix square root is needed.
    a, b = (np.linalg.qr(x - x.mean(axis=0), mode="r") / np.sqrt(len(x)) for x in (these, those))
    shift = these.mean(axis=0) - those.mean(axis=0)
    square = shift @ shift + np.sum(a * a) + np.sum(b * b) - 2 * np.linalg.norm(a @ b.T, "nuc")
    return float(np.sqrt(max(square, 0)))
