"""The real Piper and sherpa-onnx, and the insides of the graph that is exported for them."""

import os
from itertools import chain

import numpy as np

from voicewright.language.contexts import full_context_labels
from voicewright.language.network_questions import network_questions
from voicewright.language.questions import pause_question
from voicewright.workflow.export.piper.agreement import player_ids
from voicewright_backends.graph.builder import Graph
from voicewright_backends.graph.runtime import load_graph
from voicewright_backends.voice.matching import answer_all

# Piper imports ONNX Runtime, which would otherwise report its use over the network.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"


def piper(folder):
    """Return a function from text and speed to samples, at the level that the graph gives."""
    from piper import PiperVoice, SynthesisConfig

    voice = PiperVoice.load(next(folder.glob("*.onnx")))

    def say(text, speed=1.0):
        settings = SynthesisConfig(length_scale=1 / speed, normalize_audio=False)
        return np.concatenate([c.audio_float_array for c in voice.synthesize(text, settings)])

    return say


def sherpa(folder, **settings):
    import sherpa_onnx

    files = {
        "model": str(next(folder.glob("*.onnx"))),
        "tokens": str(folder / "tokens.txt"),
        "lexicon": "",
    }
    model = sherpa_onnx.OfflineTtsModelConfig(sherpa_onnx.OfflineTtsVitsModelConfig(**files))
    engine = sherpa_onnx.OfflineTts(sherpa_onnx.OfflineTtsConfig(model=model, **settings))
    return lambda text, speed=1.0: np.array(engine.generate(text, speed=speed).samples, np.float32)


class NetworkInputs:
    """The answers that the network gets for a text, from a `TextGraph` and from its front end."""

    def __init__(self, text):
        pack, graph = text.front_end.pack, Graph()
        self._text, self.questions = text, [pause_question(pack), *network_questions(pack)]
        count, sentence = text.sentences(graph.input("ids", np.int64, ["ids"]), self.questions)

        def step(start):
            stop, answers = sentence(start)
            return stop < count, [stop, answers]

        nothing = graph.constant(np.zeros((0, len(self.questions)), bool))
        _, answers = graph.loop(count > 0, [graph.constant(0)], step, nothing)
        self._run = load_graph(graph.model({"answers": (answers, ["phones", "questions"])}))

    def by_graph(self, text):
        return self._run(ids=player_ids(text, self._text.alphabet.characters))[0]

    def by_studio(self, text):
        front_end = self._text.front_end
        sentences = front_end.sentences(front_end.read(text))
        labels = [*chain(*(full_context_labels(one, front_end.pack) for one in sentences))]
        return answer_all(self.questions, labels)

    def agree(self, text):
        return np.array_equal(self.by_graph(text), self.by_studio(text))
