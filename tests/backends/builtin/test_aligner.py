from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
import scipy.special
import scipy.stats

from voicewright_backends.builtin.aligner import search
from voicewright_backends.builtin.aligner.aligner import BuiltinAligner
from voicewright_backends.builtin.aligner.boundary_features import OFFSETS
from voicewright_backends.builtin.aligner.graph import Topology, build_graph, chain
from voicewright_backends.builtin.aligner.mixtures import Statistics, assemble
from voicewright_backends.builtin.aligner.models import PhoneModels
from voicewright_backends.builtin.aligner.ranker import Ranker
from voicewright_backends.builtin.aligner.sampling import training_subset
from voicewright_backends.contracts import BackendError, Recording, Slot, Transcript, Workspace
from voicewright_backends.corpus import common_rate, spread_edges

PAUSE = Slot((("_",),), 0.5)
TONES_HZ = {"a": 400, "b": 1100, "c": 2500, "d": 5000, "_": 0}


def test_baum_welch_and_viterbi_equal_a_walk_over_every_path():
    random, frames = np.random.default_rng(0), 8
    slots = (PAUSE, Slot((("a",), ("b", "a"))), PAUSE)
    net = build_graph(slots, frames=frames, topology=Topology.of("ab", "_", {})).network
    weights, stay = random.dirichlet([2, 2], 9), random.uniform(0.3, 0.7, 9)
    means, variances = random.normal(size=(9, 2, 2)), random.uniform(0.5, 2, (9, 2, 2))
    models = assemble(weights, means, variances, np.full(9, 2), stay)
    features = random.normal(size=(frames, 2)).astype(np.float32)
    densities = scipy.stats.norm.pdf(features[:, None, None], means, np.sqrt(variances))
    emissions = (weights * densities.prod(axis=3)).sum(axis=2)

    paths, scores = [], []
    ways = {(1,): 1 / 8, (2, 1): 1 / 8, (0, 1): 1 / 8, (1, 0): 1 / 8}  # Longer ones do not fit.
    for phones, prior in ways.items():
        states = np.array([3 * phone + step for phone in phones for step in range(3)])
        for moves in product([0, 1], repeat=frames - 1):
            if sum(moves) == len(states) - 1:
                path = states[np.cumsum([0, *moves])]
                steps = np.where(moves, 1 - stay[path[:-1]], stay[path[:-1]])
                paths.append(path)
                scores.append(np.log(prior * steps.prod() * emissions[range(frames), path].prod()))

    found = Statistics.empty(9, 2, 2)
    total = search.accumulate(
        features, net, models, 500.0, 1.0, found.counts, found.sums, found.squares, found.visits
    )
    assert total == pytest.approx(scipy.special.logsumexp(scores), abs=1e-4)
    occupancy = np.tensordot(scipy.special.softmax(scores), np.eye(9)[paths], 1)
    assert found.counts.sum(axis=1) == pytest.approx(occupancy.sum(axis=0), abs=2e-3)
    assert found.sums.sum(axis=1) == pytest.approx(occupancy.T @ features, abs=2e-3)
    path, best = search.best_path(features, net, models, 500.0)
    assert best == pytest.approx(max(scores), abs=1e-4)
    assert net.state[path].tolist() == paths[np.argmax(scores)].tolist()


def tone_corpus():
    """Return transcripts of "words" made of tones, with the true phones and end times of each."""
    random, words = np.random.default_rng(0), [("a", "b"), ("c", "b"), ("a", "d"), ("c", "a", "d")]
    corpus = []
    for number in range(60):
        slots, spoken = [PAUSE], ["_"] * (number % 3 > 0)
        for index in random.integers(4, size=4):
            # The first words are known for certain; the rest leave the choice to the aligner.
            slots += [
                Slot((words[index],) if len(slots) < 6 else tuple(words)),
                Slot((("_",),), 0.1),
            ]
            spoken += [*words[index], *["_"] * (random.random() < 0.3)]
        lengths = random.integers(1400, 3000, len(spoken))
        phase = 2 * np.pi * np.cumsum(np.repeat([TONES_HZ[p] for p in spoken], lengths)) / 16000
        sounding = np.repeat([p != "_" for p in spoken], lengths)
        samples = 0.3 * np.sin(phase) * sounding + random.normal(0, 0.003, len(phase))
        recording = Recording(f"r{number}", f"k{number}", 16000, len(samples) / 16000, samples.copy)
        corpus.append((Transcript(recording, tuple(slots)), spoken, np.cumsum(lengths) / 16000))
    return corpus


def align(transcripts, folder):
    with ThreadPoolExecutor(2) as executor:
        return BuiltinAligner().align(transcripts, pause="_", workspace=Workspace(executor, folder))


def ends_of(alignment):
    return np.array([edge for slot in alignment.slots for edge in slot.edges_s[1:]])


def test_a_flat_start_finds_pauses_pronunciations_and_boundaries(tmp_path):
    corpus = tone_corpus()
    result = align([transcript for transcript, _, _ in corpus], tmp_path)
    errors = []
    for transcript, spoken, ends_s in corpus:
        alignment = result.alignments[transcript.recording.name]
        heard = [transcript.slots[s.slot].alternatives[s.alternative] for s in alignment.slots]
        assert [phone for phones in heard for phone in phones] == spoken
        errors.extend(np.abs(ends_of(alignment) - ends_s))
    assert np.median(errors) < 0.02 and max(errors) < 0.05


def test_checked_times_teach_the_aligner_their_convention(tmp_path):
    corpus, transcripts = tone_corpus(), []
    for number, (transcript, spoken, ends_s) in enumerate(corpus):
        slots = tuple(Slot(((phone,),)) for phone in spoken)
        late = tuple(ends_s + 0.02) if number < 40 else None
        transcripts.append(Transcript(transcript.recording, slots, late))
    result = align(transcripts, tmp_path)
    shifts = [(ends_of(result.alignments[t.recording.name]) - e)[:-1] for t, _, e in corpus[40:]]
    assert np.median(np.concatenate(shifts)) == pytest.approx(0.02, abs=0.007)


def test_a_large_corpus_is_learned_from_a_sample_that_has_every_phone(tmp_path):
    corpus = tone_corpus()
    transcripts = [Transcript(t.recording, (Slot((tuple(said),)),)) for t, said, _ in corpus]
    rare = Transcript(replace(transcripts[0].recording, name="rare"), (Slot((("a", "z"),)),))
    sample = training_subset([*transcripts, rare], 8.0)
    assert rare in sample and 8 < sum(t.recording.duration_s for t in sample) < 20
    with ThreadPoolExecutor(2) as executor:
        workspace = Workspace(executor, tmp_path)
        result = BuiltinAligner(subset_s=20).align(transcripts, pause="_", workspace=workspace)
    errors = [ends_of(result.alignments[t.recording.name]) - ends_s for t, _, ends_s in corpus]
    assert np.abs(np.concatenate(errors)).max() < 0.05


def test_a_search_that_outgrows_its_memory_goes_on_where_it_stopped():
    frames, states = 400, 100
    net, _ = chain(["a"] * states, np.arange(states + 1) * 4, Topology("a", (1,)), slack=frames)
    ones = np.ones((4, 1, 1))
    models = assemble(ones[:, 0], 0 * ones, ones, np.ones(4, np.int64), np.full(4, 0.5))
    bands = search.forward(np.zeros((frames, 1), np.float32), net, models, 600, 1, False)
    paths = np.log(float(scipy.special.comb(frames - 1, states - 1)))
    each = (frames - 1) * np.log(0.5) + frames * scipy.stats.norm.logpdf(0)
    assert bands.offsets[-1] > 64 * frames and bands.log_likelihood == pytest.approx(paths + each)


def test_spread_makes_room_and_moves_nothing_that_has_it():
    assert spread_edges(np.array([0, 1, 20, 21, 40, 60, 60]), at_least=5).tolist() == [
        0,
        5,
        18,
        23,
        40,
        55,
        60,
    ]


def test_one_narrow_recording_does_not_lower_the_rate():
    def rate(*rates):
        return common_rate([Recording("", "", r, 1, None) for r in rates], at_most=24000)

    assert (rate(8000, *[16000] * 9), rate(8000, 16000), rate(48000)) == (16000, 8000, 24000)


def test_the_mean_and_spread_of_a_boundary_equal_those_over_every_path():
    random, frames = np.random.default_rng(1), 9
    topology = Topology.of("a", "_", {"_": 2, "a": 1})
    means, stay = random.normal(size=(6, 1, 1)), random.uniform(0.3, 0.7, 6)
    models = assemble(np.ones((6, 1)), means, np.ones((6, 1, 1)), np.ones(6, np.int64), stay)
    features = random.normal(size=(frames, 1)).astype(np.float32)
    net, phone_of = chain(["_", "a"], np.array([0, 4, frames]), topology, slack=frames)
    ends, weights = [], []
    for first, second in combinations(range(1, frames), 2):
        path = np.repeat([0, 1, 2], [first, second - first, frames - second])
        steps = np.where(np.diff(path), 1 - stay[path[:-1]], stay[path[:-1]])
        ends.append(second)
        weights.append(
            steps.prod() * scipy.stats.norm.pdf(features[:, 0], means[path, 0, 0]).prod() ** 0.5
        )
    mean = np.average(ends, weights=weights)
    deviation = np.sqrt(np.average((ends - mean) ** 2, weights=weights))
    found = search.phone_ends(features, net, phone_of, models, 0.5)
    assert (found[0][0], found[1][0]) == pytest.approx((mean, deviation), abs=1e-4)


def test_saved_models_align_a_stretch_and_a_phone_that_they_never_met(tmp_path):
    corpus = tone_corpus()
    saved = align([transcript for transcript, _, _ in corpus[1:]], tmp_path).models
    models, (transcript, spoken, ends_s) = PhoneModels.from_bytes(saved), corpus[0]
    slots = [Slot(((spoken[2], "new", *spoken[4:7]),))]
    (found,) = models.align_stretch(transcript.recording, slots, ends_s[1], ends_s[6]).slots
    assert found.edges_s == pytest.approx(ends_s[1:7], abs=0.03)
    assert (found.edges_s[0], found.edges_s[-1]) == (ends_s[1], ends_s[6])
    wrong = Transcript(transcript.recording, corpus[5][0].slots[:4])
    assert models.align(wrong).misfit > 3 * models.align(transcript).misfit
    with pytest.raises(BackendError, match="damaged"):
        PhoneModels.from_bytes(saved[:-100])


def test_the_rankers_gradient_equals_finite_differences():
    random = np.random.default_rng(0)
    weights = tuple(random.normal(size=(rows, 4)) for rows in (3, 2, 2))
    ranker = Ranker(np.zeros(3), np.ones(3), weights)
    cues, contexts = random.normal(size=(5, len(OFFSETS), 3)), random.normal(size=(5, 2))
    wanted = random.dirichlet(np.ones(len(OFFSETS)), 5)

    def loss():
        return -(wanted * np.log(ranker.probabilities(cues, contexts))).sum() / 5

    for weight, slope in zip(
        weights, ranker.gradients(cues, contexts, wanted, np.ones(1)), strict=True
    ):
        for place in np.ndindex(weight.shape):
            before = loss()
            weight[place] += 1e-7
            assert (loss() - before) / 1e-7 == pytest.approx(slope[place], abs=1e-4)
