from itertools import combinations

import numpy as np
import pytest
import scipy.special
from scipy.stats import norm

from voicewright_backends.builtin.trainer import hsmm
from voicewright_backends.builtin.trainer.answers import Answers
from voicewright_backends.builtin.trainer.clustering import Clustering, cluster
from voicewright_backends.builtin.trainer.expectation import Expectations, TiedStates
from voicewright_backends.builtin.trainer.gaussians import (
    Gaussians,
    StreamPrior,
    statistics_of,
    sum_by_group,
)
from voicewright_backends.builtin.trainer.global_variance import train_gv_tree
from voicewright_backends.builtin.trainer.jit_warmup import warmup_corpus
from voicewright_backends.contracts import Question
from voicewright_backends.signal.deltas import with_deltas
from voicewright_backends.voice.matching import answer_all
from voicewright_backends.voice.observations import Example
from voicewright_backends.voice.trees import Tree


def fitted(found, rows, space):
    return found.fit(sum_by_group(rows, found.leaves, found.leaf_count), space, shrinkage=1)


@pytest.mark.parametrize("slack", [0, 1, 20])
def test_hsmm_posteriors_equal_a_sum_over_every_segmentation(slack):
    random, frames = np.random.default_rng(0), 10
    spectrum = random.normal(size=(frames, 2)).astype(np.float32)
    pitch = np.where(random.random((frames, 1)) < 0.4, np.nan, random.normal(size=(frames, 1)))
    means, variances = random.normal(size=(4, 3)), random.uniform(1, 2, (4, 3))
    voiced, usual, spread = (
        random.uniform(0.2, 0.8, (4, 1)),
        random.uniform(1, 4, 4),
        np.full(4, 2.0),
    )
    emissions = norm.logpdf(np.hstack([spectrum, pitch])[:, None], means, np.sqrt(variances))
    emissions[..., 2:] = np.where(
        np.isnan(pitch)[:, None], np.log(1 - voiced), emissions[..., 2:] + np.log(voiced)
    )
    cuts = [(0, *c, frames) for c in combinations(range(1, frames), 3) if abs(c[1] - 4) <= slack]
    lengths = np.diff(cuts)
    paths = np.array([np.repeat(range(4), row) for row in lengths])
    totals = emissions.sum(axis=2)[range(frames), paths].sum(axis=1)
    totals += norm.logpdf(lengths, usual, np.sqrt(spread)).sum(axis=1)
    shares = scipy.special.softmax(totals)

    windows = hsmm.windows_for(np.array([0, 4, frames]), states=2, slack=slack)
    scores, leaves = np.zeros(windows.offsets[-1]), np.arange(4)
    plain = TiedStates.of([Gaussians(means[:, :2], variances[:, :2], voiced)], [leaves])
    hsmm.add_scores(spectrum, windows, leaves, *plain.densities, scores)
    hsmm.add_multi_space_scores(
        *(pitch.astype(np.float32), windows, leaves),
        *(part.astype(np.float32) for part in (means[:, 2:], variances[:, 2:], voiced)),
        scores,
    )
    occupancy, moments, total = hsmm.posteriors(
        scores, windows, usual.astype(np.float32), spread.astype(np.float32)
    )
    by_frame = np.zeros((frames, 4))
    for state, part in enumerate(np.split(occupancy, windows.offsets[1:-1])):
        by_frame[windows.first[state] : windows.latest[state], state] = part

    assert total == pytest.approx(scipy.special.logsumexp(totals), abs=1e-4)
    assert pytest.approx(np.array([shares @ lengths, shares @ lengths**2]), abs=1e-3) == moments.T
    assert by_frame == pytest.approx(np.tensordot(shares, np.eye(4)[paths], 1), abs=1e-3)


def test_no_state_crosses_a_fixed_edge():
    edges, slack = np.array([0, 5, 10, 16, 40]), np.array([0, 8, 0, 8, 0])
    windows = hsmm.windows_for(edges, states=5, slack=slack)
    assert windows.earliest[4::5].tolist() == [5, 10, 15, 40]
    assert windows.latest[4::5].tolist() == [5, 10, 24, 40]
    assert (np.diff(windows.earliest) > 0).all() and (np.diff(windows.latest) > 0).all()


@pytest.mark.parametrize("stream", ["mcep", "log_f0"])
def test_statistics_are_those_of_each_states_frames_with_their_deltas(stream):
    with warmup_corpus() as (observed, _, workspace):
        observed.table[np.random.default_rng(0).random(len(observed.table)) < 0.2, 1] = np.nan
        observed.table[[0, -1]] = observed.table[[1, -2]]
        expectations = Expectations(observed, workspace)
    values = with_deltas(observed.examples[0].tracks[stream]).reshape(2, 5, -1, 3)
    parts = [np.ones_like(values[..., :1]), values, values**2, ~np.isnan(values)]
    wanted = np.nansum(np.concatenate(parts[: 4 if stream == "log_f0" else 3], axis=3), axis=2)
    for state in range(5):
        assert expectations.by_phone(stream, state) == pytest.approx(wanted[:, state], abs=0.02)
        together = expectations.by_group(stream, state, np.zeros(2, int), 1)[0]
        assert together == pytest.approx(wanted[:, state].sum(axis=0), abs=0.02)


@pytest.mark.parametrize("multi_space", [False, True])
def test_the_tree_is_the_one_that_weighing_every_split_afresh_gives(multi_space):
    random = np.random.default_rng(0)
    fields = random.integers(0, 5, (600, 3))
    labels = [f"a{a}b{b}c{c}" for a, b, c in fields]
    sets = [
        (f, values) for f in "abc" for size in (1, 2) for values in combinations(range(6), size)
    ]
    questions = [Question("", tuple(f"*{f}{v}*" for v in values)) for f, values in sets]
    questions += [Question("overlapping", ("*a1*", "*b1*", "a?b2*")), Question("empty", ())]
    answers = answer_all(questions, labels)
    values = random.normal(size=(600, 3)) + 0.5 * fields + 3 * answers[:, -2:-1]
    present = (random.random((600, 3)) < 0.4 + 0.1 * fields) | (not multi_space)
    rows = np.column_stack([statistics_of(values * present), *[present] * multi_space])

    def likelihood(items):
        total = 0.0
        for column, there in zip(values[items].T, present[items].T, strict=True):
            total += norm.logpdf(column[there], column[there].mean(), column[there].std()).sum()
            total += np.log(np.where(there, there.mean(), 1 - there.mean())).sum()
        return total

    def groups(items):
        halves = [(items[yes], items[~yes]) for yes in answers[items].T]
        halves = [pair for pair in halves if min(map(len, pair)) >= 40]
        gains = [sum(map(likelihood, pair)) - likelihood(items) for pair in halves]
        if max(gains, default=0) <= 0.25 * (rows.shape[1] - 1) * np.log(600):
            return {tuple(items)}
        return set.union(*map(groups, halves[np.argmax(gains)]))

    space, asked = (
        StreamPrior.of(rows.sum(axis=0), multi_space=multi_space),
        Answers.for_labels(questions, labels),
    )
    found = cluster(rows, asked, space, penalty=0.5, least_occupancy=40)
    ours = {tuple(np.flatnonzero(found.leaves == leaf)) for leaf in range(found.leaf_count)}
    assert len(ours) > 4 and ours == groups(np.arange(600))
    assert len(questions) - 2 in found.nodes[:, 0]
    assert asked.leaves(found.nodes).tolist() == found.leaves.tolist()


def test_a_split_that_has_lost_a_side_is_pruned():
    nodes = np.array([[0, 1, 2], [1, ~0, ~1], [2, 3, ~4], [3, ~2, ~3]], np.int32)
    assert Clustering(nodes, np.arange(5)).pruned().nodes.tolist() == nodes.tolist()
    some = Clustering(nodes, np.array([3, 1, 2, 3])).pruned()
    assert some.nodes.tolist() == [[0, ~0, 1], [3, ~1, ~2]] and some.leaves.tolist() == [2, 0, 1, 2]
    assert Clustering(nodes, np.array([4])).pruned().leaf_count == 1


def test_mdl_finds_the_true_tree_and_stops():
    random = np.random.default_rng(0)
    answers = random.random((3000, 12)) < np.linspace(0.2, 0.8, 12)
    truth = np.where(answers[:, 10], 6, np.where(answers[:, 1], 2, 0))
    rows = statistics_of(truth[:, None] + random.normal(size=(3000, 2)))
    space = StreamPrior.of(rows.sum(axis=0), multi_space=False)
    found = cluster(rows, Answers.of(answers), space, penalty=1, least_occupancy=10)
    tree = Tree(found.nodes, *fitted(found, rows, space))
    assert found.nodes[:, 0].tolist() == [10, 1]
    assert [tree.leaf(row.__getitem__) for row in answers] == found.leaves.tolist()
    assert tree.means[found.leaves, 0] == pytest.approx(truth, abs=0.2)


def test_a_multi_space_tree_splits_on_voicing_alone():
    random = np.random.default_rng(0)
    answers = random.random((1000, 4)) < 0.5
    values = random.normal(5, 0.1, 1000) * answers[:, 2]
    rows = np.column_stack([np.ones(1000), values, values**2, answers[:, 2]])
    space = StreamPrior.of(rows.sum(axis=0), multi_space=True)
    found = cluster(rows, Answers.of(answers), space, penalty=1, least_occupancy=10)
    means, _, voiced = fitted(found, rows, space)
    assert found.nodes[:, 0].tolist() == [2]
    assert voiced[found.leaves, 0] == pytest.approx(1.0 * answers[:, 2], abs=0.01)
    assert means == pytest.approx(5, abs=0.05), "the unvoiced leaf too has a usable F0"


def test_global_variance_depends_on_context_and_leaves_out_silence():
    random, lively = np.random.default_rng(0), np.arange(60) % 2 == 0
    examples = []
    for deviation in np.where(lively, 2, 1):
        track = np.vstack([np.full((50, 1), -40), random.normal(0, deviation, (400, 1))])
        examples.append(
            Example({"mcep": track}, (), np.array([0, 50, 450]), np.array([True, False]), False)
        )
    tree = train_gv_tree("mcep", examples, lively[:, None])
    found = [tree.means[tree.leaf(lambda _, answer=answer: answer), 0] for answer in (True, False)]
    assert found == pytest.approx([4, 1], rel=0.1)
