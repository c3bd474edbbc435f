"""The first phone models, which know only that vowels are loud, fricatives bright, and so on."""

from collections.abc import Mapping

import numpy as np
import scipy.ndimage

from voicewright_backends.builtin.aligner.graph import STATES, Topology
from voicewright_backends.builtin.aligner.mixtures import Models, assemble
from voicewright_backends.builtin.matching.data import Manner
from voicewright_backends.contracts import Array

# Each class's C0 (level) and C1 (low less high frequencies), in deviations from the mean of speech.
_OFFSETS = {
    Manner.VOWEL: (0.7, 0.1),
    Manner.APPROXIMANT: (0.2, 0.5),
    Manner.NASAL: (-0.4, 0.8),
    Manner.VOICED_FRICATIVE: (-0.5, -0.5),
    Manner.VOICELESS_FRICATIVE: (-0.3, -1.6),
    Manner.VOICED_STOP: (-1.0, 0.1),
    Manner.VOICELESS_STOP: (-1.1, -0.6),
}
# The share of the variance of C0 and C1 that remains within a class.
_WITHIN_CLASS = 0.6
_PAUSE_FRAMES = 21


def seed_models(frames: Array, topology: Topology, manners: Mapping[str, Manner | None]) -> Models:
    is_pause = _pauses(frames[:, 0])
    quiet, speech = frames[is_pause], frames[~is_pause]
    if min(len(quiet), len(speech)) < 10 * STATES:
        quiet, speech = frames[frames[:, 0] <= np.percentile(frames[:, 0], 5)], frames
    means = np.tile(speech.mean(axis=0), (topology.size, 1, 1))
    variances = np.tile(speech.var(axis=0), (topology.size, 1, 1))
    deviations = speech[:, :2].std(axis=0)
    for phone in topology.phones[1:]:
        if manner := manners.get(phone):
            means[topology.states(phone), 0, :2] += _OFFSETS[manner] * deviations
            variances[topology.states(phone), 0, :2] *= _WITHIN_CLASS
    means[:STATES], variances[:STATES] = quiet.mean(axis=0), 1.2 * quiet.var(axis=0)
    stay = np.where(np.arange(topology.size) < STATES, 0.85, 0.65)
    used = np.ones(topology.size, np.int64)
    return assemble(np.ones((topology.size, 1)), means, variances, used, stay)


def _pauses(levels: Array) -> Array:
    """Return which frames are in long runs of the quieter of two clusters of levels. Unlike a
    margin above the quietest frames, this allows for background noise that comes and goes."""
    threshold = float(np.percentile(levels, [10, 90]).mean())
    for _ in range(10):
        if not 0 < (is_quiet := levels < threshold).sum() < len(levels):
            break
        threshold = float(levels[is_quiet].mean() + levels[~is_quiet].mean()) / 2
    return np.asarray(scipy.ndimage.binary_opening(levels < threshold, np.ones(_PAUSE_FRAMES)))
