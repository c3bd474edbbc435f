"""The network's loss and its gradient: spectral distance, log F0, voicing and phone length."""

from collections.abc import Callable, Sequence

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.dataset import TrainingExample
from voicewright_backends.neural.layers import Random
from voicewright_backends.neural.network import TYPICAL_FRAMES, FrameLayout, Network
from voicewright_backends.neural.outputs import LOG_F0, VOICING, OutputNormaliser

_SPECTRUM, _PITCH, _VOICING, _LENGTH = 0.67, 0.12, 0.15, 4.0
# The weight of a pause relative to speech, and of an interpolated F0 relative to a measured one.
_PAUSE, _UNVOICED = 0.35, 0.3
# Huber thresholds: past them the loss is linear, so an octave error or a bad boundary costs little.
_PITCH_HUBER, _LENGTH_HUBER = 0.7, 0.5


def compute_loss(
    network: Network,
    examples: Sequence[TrainingExample],
    normaliser: OutputNormaliser,
    *,
    order: int,
    random: Random = None,
    auxiliary: Callable[[Array, Sequence[TrainingExample]], Array] | None = None,
) -> float:
    """Return the loss summed over the frames. With `auxiliary`, which returns a gradient to add for
    the leading output columns, also backpropagate into the network's `gradient`."""

    def concatenate(field: str) -> Array:
        return np.concatenate([getattr(example, field) for example in examples])

    phones = np.array([len(example.lengths) for example in examples])
    frames = np.array([len(example.targets) for example in examples])
    layout = FrameLayout.concatenate([example.layout for example in examples])
    targets = concatenate("targets")
    lengths, anchors, from_phones = network.phones(concatenate("answers"), phones, random)
    outputs, from_frames = network.frames(anchors, layout, frames, random)

    error = outputs - (targets - normaliser.mean) / normaliser.deviation
    voiced = targets[:, VOICING]
    d_outputs = np.empty_like(outputs)
    # The distance, and not its square, since that is what mel-cepstral distortion averages.
    weighted = error[:, :LOG_F0] * _spectral_weights(normaliser, order)
    distance = np.sqrt(np.einsum("ij,ij->i", weighted, error[:, :LOG_F0]) + 1e-6)
    d_outputs[:, :LOG_F0] = _SPECTRUM * weighted / distance[:, None]
    pitch_weight = _PITCH * (_UNVOICED + (1 - _UNVOICED) * voiced)
    pitch, d_outputs[:, LOG_F0] = pitch_weight * _huber(error[:, LOG_F0], _PITCH_HUBER)
    logits = outputs[:, VOICING]
    voicing = np.logaddexp(0, logits) - voiced * logits
    d_outputs[:, VOICING] = _VOICING * ((1 + np.tanh(logits / 2)) / 2 - voiced)

    phone_weight = np.where(concatenate("is_pause"), _PAUSE, 1).astype(outputs.dtype)
    frame_weight = np.repeat(phone_weight, layout.frames)
    log_lengths = np.log(concatenate("lengths") / TYPICAL_FRAMES).astype(outputs.dtype)
    length, d_lengths = _LENGTH * phone_weight * _huber(lengths - log_lengths, _LENGTH_HUBER)
    if auxiliary:
        added = auxiliary(outputs, examples)
        d_outputs[:, : added.shape[1]] += added
        from_phones(d_lengths, from_frames(d_outputs * frame_weight[:, None]))
    return float(frame_weight @ (_SPECTRUM * distance + pitch + _VOICING * voicing) + length.sum())


def _spectral_weights(normaliser: OutputNormaliser, order: int) -> Array:
    """Return the weight of each coefficient's and each band's squared error: its deviation.

    Weighting by variance would ignore the fine detail, and equal weights would let it crowd out
    the formants.
    """
    weights = normaliser.deviation[:LOG_F0].copy()
    weights[0] = weights[1]
    weights[order + 1 :] = np.median(weights[1:13]) / len(weights[order + 1 :]) ** 0.5
    return np.asarray(weights / weights.sum())


def _huber(error: Array, limit: float) -> Array:
    """Return the Huber loss and its gradient, stacked."""
    gradient = np.clip(error, -limit, limit)
    return np.array([gradient * (error - gradient / 2), gradient])
