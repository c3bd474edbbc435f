"""`NeuralVoice.generate` in a graph: answers to questions in, vocoder parameters out."""

from dataclasses import dataclass

import numpy as np

from voicewright_backends.graph.builder import Tensor, arange, columns, concatenate, where
from voicewright_backends.graph.layers import (
    interpolate_track,
    linear,
    residual_stack,
    smooth_track,
)
from voicewright_backends.graph.sequences import Runs, repeat, shifted
from voicewright_backends.neural import postfilter
from voicewright_backends.neural.network import (
    ANCHORS,
    EDGE_REACHES,
    STRIDE,
    TYPICAL_FRAMES,
    Network,
)
from voicewright_backends.neural.outputs import LOG_F0, VOICING
from voicewright_backends.neural.voice import (
    F0_LIMITS_HZ,
    ISOLATED_TAIL_FRAMES,
    LONGEST_FRAMES,
    SHORTEST_FRAMES,
    NeuralVoice,
)


@dataclass(frozen=True)
class Tracks:
    """One sentence's vocoder parameters, as in `Parameters`, and each phone's length in frames."""

    mcep: Tensor
    f0_hz: Tensor
    aperiodicity_db: Tensor
    lengths: Tensor


def generate(voice: NeuralVoice, answers: Tensor, is_pause: Tensor, length_scale: Tensor) -> Tracks:
    """`answers` is (phones, questions) for a sentence that ends with a pause."""
    shape, layers = voice.shape, Network(voice.shape, voice.weights).layers

    def stack(x: Tensor, name: str, spacings: tuple[int, ...]) -> Tensor:
        blocks = [(layers[f"{name}{n}"], spacing) for n, spacing in enumerate(spacings)]
        return residual_stack(x, blocks, Runs(x.indices.equals(0)))

    phones = stack(linear(answers.floats, layers["answers"]), "phones", (*shape.phone_spacings,))
    ends = _ends(linear(phones, layers["length"])[:, 0], is_pause, length_scale)
    lengths = ends - shifted(ends, 1)

    centres = arange((ends[-1] + (STRIDE - 1)) // STRIDE) * STRIDE
    owners = repeat(lengths)[0][centres]
    length, until = lengths[owners].floats, (ends[owners] - centres).floats - 0.5
    since = length - until
    fraction = since / length
    distances = (fraction[:, None] * (ANCHORS - 1) - np.arange(ANCHORS)).op("Abs")
    anchors = linear(phones, layers["anchors"]).rows_of(ANCHORS, shape.frame_width)[owners]
    near = [(gap / -reach).op("Exp") for gap in (since, until) for reach in EDGE_REACHES]
    positions = columns([2 * fraction - 1, (length / TYPICAL_FRAMES).op("Log"), *near])
    x = (anchors * (1 - distances).maximum(0)[:, :, None]).sum(1)
    x = stack(x + linear(positions, layers["positions"]), "frames", (*shape.frame_spacings,))
    frames = linear(x, layers["parameters"]) * voice.normaliser.deviation + voice.normaliser.mean

    bands = voice.coding.order + 1
    mcep = _postfiltered(voice.postfilter, frames[:, :bands], ~is_pause[owners])
    frames = concatenate([mcep, frames[:, bands:]], axis=1)
    frames = interpolate_track(frames, arange(ends[-1]).floats / STRIDE)
    f0_hz = frames[:, LOG_F0].clip(*np.log(F0_LIMITS_HZ)).op("Exp") * (frames[:, VOICING] > 0)
    return Tracks(frames[:, :bands], f0_hz, frames[:, bands:LOG_F0], lengths)


def _ends(log_lengths: Tensor, is_pause: Tensor, length_scale: Tensor) -> Tensor:
    lengths = (log_lengths.op("Exp") * TYPICAL_FRAMES).clip(SHORTEST_FRAMES, LONGEST_FRAMES)
    isolated = _isolated_word_weight((lengths * ~is_pause).sum() / STRIDE)
    lengths = concatenate([lengths[:-1], lengths[-1:].maximum(isolated * ISOLATED_TAIL_FRAMES)])
    ends = lengths.astype(np.float64).cumsum().floats.op("Round")
    return (ends * length_scale + 0.5).ints.maximum(1)


def _isolated_word_weight(frames: Tensor) -> Tensor:
    word, sentence = postfilter.ISOLATED_FRAMES
    return ((sentence - frames) / (sentence - word)).clip(0, 1)


def _postfiltered(filters: postfilter.Postfilter, mcep: Tensor, speech: Tensor) -> Tensor:
    share = smooth_track(speech.floats[:, None], postfilter.SPEECH_WINDOW)
    more = np.zeros(len(filters.stretch))
    more[postfilter.FORMANTS] = postfilter.ISOLATED_STRETCH - 1
    stretch = (_isolated_word_weight(speech.floats.sum()) * more + 1) * filters.stretch
    mcep = mcep + share * (stretch - 1) * (mcep - filters.centre)
    mcep = mcep + (mcep - smooth_track(mcep, postfilter.BLUR_WINDOW)) * filters.sharpening
    opening, closing = (
        distance.minimum(len(postfilter.FADE)).look_up([*postfilter.FADE, 0])
        for distance in (mcep.indices, mcep.length - 1 - mcep.indices)
    )
    return mcep - where(speech, 0, opening + closing)[:, None] * mcep.like(np.eye(len(more))[0])
