"""The graph's network and vocoder give what the studio's do, whatever their constants are."""

from dataclasses import replace

import numpy as np
import pytest

from support.format_1 import SENTENCE, unpacked
from voicewright.language.contexts import full_context_labels
from voicewright.language.front_end import FrontEnd
from voicewright_backends.contracts import Parameters
from voicewright_backends.graph.acoustic import Tracks, generate
from voicewright_backends.graph.builder import Graph
from voicewright_backends.graph.runtime import load_graph
from voicewright_backends.graph.sequences import HashTable, hashes_of, repeat, span_hashes
from voicewright_backends.graph.vocoder import synthesise
from voicewright_backends.neural.voice import NeuralVoice
from voicewright_backends.signal import world_synthesis
from voicewright_backends.signal.aperiodicity import band_centres_hz
from voicewright_backends.signal.cepstrum import coding_for
from voicewright_backends.voice.matching import answer_all


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("format-1")) / "voices" / "voice-3"


@pytest.mark.parametrize(("text", "speed"), [(SENTENCE, 1), ("key", 1), ("Enter, please.", 2)])
def test_the_parameters_are_the_studios(folder, text, speed):
    voice, front_end = NeuralVoice.load(folder / "network.npz"), FrontEnd.load(folder)
    labels = full_context_labels(next(front_end.sentences(front_end.read(text))), front_end.pack)
    # A little is added, so that no phone ends exactly between two frames.
    ends_s = [end_s / speed + 1e-6 for end_s in voice.ends_s(labels)]
    wanted, graph = voice.generate(labels, ends_s).parameters, Graph()
    answers = graph.constant(answer_all((voice.pause, *voice.questions), labels))
    tracks = generate(voice, answers[:, 1:], answers[:, 0], graph.constant(1 / speed))
    shapes = {"mcep": ["t", "m"], "f0_hz": ["t"], "aperiodicity_db": ["t", "b"]}
    model = graph.model({name: (getattr(tracks, name), shape) for name, shape in shapes.items()})
    for name, track in zip(shapes, load_graph(model)(), strict=True):
        np.testing.assert_allclose(track, getattr(wanted, name), atol=1e-3, rtol=1e-4)


@pytest.mark.parametrize(
    ("rate", "is_equalised", "is_voiced"),
    [(16000, True, True), (22050, False, True), (8000, True, False)],
)
def test_the_samples_are_the_studios(rate, is_equalised, is_voiced):
    coding, random, frames = coding_for(rate), np.random.default_rng(0), 61
    mcep = random.normal(0, 0.3, (frames, coding.order + 1)) / np.arange(1, coding.order + 2)
    f0_hz = np.linspace(111, 233, frames) * ((np.arange(frames) % 30 > 7) & is_voiced)
    bands_db = random.uniform(-30, 0, (frames, len(band_centres_hz(rate))))
    parameters = Parameters(coding, mcep - np.eye(coding.order + 1)[0], f0_hz, bands_db)
    if is_equalised:
        parameters = replace(parameters, equaliser_db=random.normal(0, 3, (2, 33)))
    graph = Graph()
    tracks = Tracks(*map(graph.constant, (parameters.mcep, f0_hz, bands_db, [frames])))
    samples = synthesise(tracks, coding, parameters.equaliser_db)
    (made,) = load_graph(graph.model({"samples": (samples, ["n"])}))()
    np.testing.assert_allclose(made, world_synthesis.synthesise(parameters), atol=2e-3)


def test_a_hash_table_finds_its_sequences_and_no_others():
    random = np.random.default_rng(0)
    words = [*dict.fromkeys((*random.integers(600, size=n % 7),) for n in range(4000))]
    graph, listed = Graph(), words[::2]
    sizes = np.array([*map(len, words)])
    symbols = graph.constant(np.array([symbol for word in words for symbol in word]))
    hashes = span_hashes(symbols, graph.constant(sizes.cumsum() - sizes), graph.constant(sizes))
    (rows,) = load_graph(
        graph.model({"rows": (HashTable(hashes_of(listed)).find(hashes), ["n"])})
    )()
    assert rows.tolist() == [0 if n % 2 else n // 2 + 1 for n in range(len(words))]


@pytest.mark.parametrize("counts", [[0, 2, 0, 0, 3, 1, 0], [0], []])
def test_repeat_is_numpys(counts):
    graph = Graph()
    owners, ranks = repeat(graph.input("counts", np.int64, ["n"]))
    run = load_graph(graph.model({"owners": (owners, ["m"]), "ranks": (ranks, ["m"])}))
    owners, ranks = run(counts=np.array(counts, np.int64))
    assert owners.tolist() == np.repeat(range(len(counts)), np.array(counts, int)).tolist()
    assert ranks.tolist() == [rank for count in counts for rank in range(count)]
