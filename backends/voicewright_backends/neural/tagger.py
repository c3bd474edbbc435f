"""A convolutional network that gives each letter of a word a few labels, and its training.

It is for imitating rules, whose examples are plentiful and free of noise, so it has no dropout.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.neural.fused_layers import residual_block
from voicewright_backends.neural.layers import Weight, linear, rms_norm, tap_indices, weight_views
from voicewright_backends.optimiser import AdamW

SPACINGS = (1, 1, 2, 1, 4, 1)
_WIDTH, _TAPS = 80, 3
_BATCH_WORDS, _RATE, _WARM_UP_STEPS = 48, 6e-3, 50
_OPTIMISER = AdamW(beta2=0.98, weight_decay=0.02, epsilon=1e-8)
# Words are drawn in proportion to their last loss plus this, so time goes to the rare rules.
_EASY_WORD_SHARE, _DRAW_EVERY = 0.05, 50
# Simple rules are learned long before every word has been seen.
_LEARNED_LOSS, _LAST_STEPS = 0.005, 800


@dataclass(frozen=True)
class Tagger:
    """Each letter has `slots` labels. A row of `embedding` is a letter's vector."""

    embedding: Weight
    blocks: Sequence[Weight]
    output: Weight
    slots: int


def train_tagger(
    words: Sequence[Array],
    labels: Sequence[Array],
    *,
    steps: int,
    progress: Callable[[float], None],
) -> Tagger:
    """Each word is (letters,) numbers, and its labels are (letters, slots) numbers."""
    letters, targets = np.concatenate(words), np.concatenate(labels)
    sizes, slots, classes = np.array([*map(len, words)]), targets.shape[1], int(targets.max()) + 1
    firsts, random = np.cumsum(sizes) - sizes, np.random.default_rng(0)
    matrices = [(int(letters.max()) + 1, _WIDTH), *[(_TAPS * _WIDTH, _WIDTH)] * len(SPACINGS)]
    matrices.append((_WIDTH, slots * classes))
    weights, gradient, *moments = np.zeros((4, sum((a + 1) * b for a, b in matrices)), np.float32)
    embedding, *blocks, output = weight_views(weights, gradient, matrices)
    embedding.value[:-1] = random.normal(0, 0.5, embedding.value[:-1].shape)
    for block in blocks:
        block.value[:-1] = random.normal(0, 0.5 / len(block.value) ** 0.5, block.value[:-1].shape)
    tagger, losses = Tagger(embedding, blocks, output, slots), np.ones(len(words))
    step, planned, recent = 0, steps, 1.0
    while step < steps:
        if step % _DRAW_EVERY == 0:
            if recent < _LEARNED_LOSS:
                steps = min(steps, step + _LAST_STEPS)
            shares = losses + _EASY_WORD_SHARE
            batches = random.choice(
                len(words), (_DRAW_EVERY, _BATCH_WORDS), p=shares / shares.sum()
            )
            progress(step / planned)
        batch = batches[step % _DRAW_EVERY]
        counts = sizes[batch]
        starts = np.cumsum(counts) - counts
        rows = np.arange(counts.sum()) + np.repeat(firsts[batch] - starts, counts)
        errors = _learn(tagger, letters[rows], counts, targets[rows])
        losses[batch] = np.minimum(np.add.reduceat(errors, starts), 1)
        recent += (losses[batch].mean() - recent) / _DRAW_EVERY
        rate = _RATE * min((step + 1) / _WARM_UP_STEPS, 1, 2 - 2 * step / steps)
        _OPTIMISER.step(weights, gradient, (moments[0], moments[1]), rate, step := step + 1)
    return tagger


def _learn(tagger: Tagger, letters: Array, counts: Array, targets: Array) -> Array:
    """Write the cross-entropy's gradient. Return the probability of each letter's wrong labels."""
    one_hot = np.equal.outer(letters, np.arange(len(tagger.embedding.value) - 1))
    x, to_letters = linear(one_hot.astype(np.float32), tagger.embedding)
    steps, rows = [to_letters], {n: tap_indices(counts, taps=_TAPS, spacing=n) for n in {*SPACINGS}}
    for weight, spacing in zip(tagger.blocks, SPACINGS, strict=True):
        x, backward = residual_block(x, weight, rows[spacing], 0, None)
        steps.append(backward)
    x, through_norm = rms_norm(x)
    x, from_logits = linear(x, tagger.output)
    x = x.reshape(targets.size, -1)
    # The floor keeps out subnormal numbers, which are slow.
    x = np.exp(np.maximum(x - x.max(axis=1, keepdims=True), -30))
    x /= x.sum(axis=1, keepdims=True)
    right = np.arange(targets.size), targets.ravel()
    x[right] -= 1
    errors = -x[right].reshape(targets.shape).sum(axis=1)
    dx = through_norm(from_logits(x.reshape(len(letters), -1) / len(letters)))
    for backward in reversed(steps):
        dx = backward(dx)
    return np.asarray(errors)
