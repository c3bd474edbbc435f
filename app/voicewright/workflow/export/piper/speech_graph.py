"""The whole graph, with the inputs and the output that Piper and sherpa-onnx expect of VITS."""

from collections.abc import Mapping

import numpy as np

from voicewright.workflow.export.piper.text_graph import TextGraph
from voicewright.workflow.synthesis.synthesiser import SENTENCE_GAP_S
from voicewright_backends.graph.acoustic import generate
from voicewright_backends.graph.builder import Graph, Tensor, concatenate, full, where
from voicewright_backends.graph.vocoder import synthesise
from voicewright_backends.neural.voice import NeuralVoice

_LENGTH_SCALES = 0.1, 10.0
# The players fail on a result with no samples.
_EMPTY_S = 0.05


def speech_model(text: TextGraph, voice: NeuralVoice, metadata: Mapping[str, str]) -> bytes:
    """A loop speaks one sentence at a time, so the network's memory does not grow with the text."""
    graph, coding = Graph(), voice.coding
    ids = graph.input("input", np.int64, [1, "characters"])[0]
    ids = ids[: graph.input("input_lengths", np.int64, [1])[0]]
    length_scale = graph.input("scales", np.float32, [3])[1]
    length_scale = where(length_scale > 0, length_scale, 1).clip(*_LENGTH_SCALES)
    count, sentence = text.sentences(ids, (voice.pause, *voice.questions))

    def speak(start: Tensor, silent_s: Tensor) -> tuple[Tensor, list[Tensor]]:
        stop, answers = sentence(start)
        tracks = generate(voice, answers[:, 1:], answers[:, 0], length_scale)
        lengths_s = tracks.lengths.floats * (coding.frame_shift_ms / 1000)
        gap_s = (length_scale * SENTENCE_GAP_S - silent_s - lengths_s[0]).maximum(0)
        gap = full((gap_s * coding.sample_rate + 0.5).ints, 0.0)
        samples = concatenate([gap, synthesise(tracks, coding, voice.equaliser_db)])
        return stop < count, [stop, lengths_s[-1], samples]

    opening = full(count.equals(0).ints * round(_EMPTY_S * coding.sample_rate), 0.0)
    *_, samples = graph.loop(count > 0, [graph.constant(0), graph.constant(np.inf)], speak, opening)
    return graph.model({"output": (samples[None, None], [1, 1, "samples"])}, metadata)
