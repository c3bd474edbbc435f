from itertools import combinations

import numpy as np
import pytest
import scipy.special
from scipy.stats import norm

from voicewright_backends.builtin.trainer import hsmm
from voicewright_backends.builtin.trainer.clustering import Answers, cluster, split_gains
from voicewright_backends.builtin.trainer.gaussians import Space, rows_of
from voicewright_backends.builtin.trainer.global_variance import variance_tree
from voicewright_backends.voice.observations import Example
from voicewright_backends.voice.trees import Tree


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
    hsmm.add_scores(spectrum, windows, leaves, means[:, :2], variances[:, :2], scores)
    hsmm.add_multi_space_scores(
        pitch, windows, leaves, means[:, 2:], variances[:, 2:], voiced, scores
    )
    occupancy, moments, total = hsmm.posteriors(scores, windows, usual, spread)
    rows = np.zeros((4, 4))
    hsmm.gather(pitch, windows, occupancy, rows)

    assert total == pytest.approx(scipy.special.logsumexp(totals), abs=1e-4)
    assert pytest.approx(np.array([shares @ lengths, shares @ lengths**2]), abs=1e-3) == moments.T
    seen = np.column_stack([np.ones(frames), np.nan_to_num(pitch) ** [1, 2], ~np.isnan(pitch)])
    assert rows == pytest.approx(np.tensordot(shares, np.eye(4)[paths], 1).T @ seen, abs=1e-3)


def test_a_splits_gain_is_the_rise_in_log_likelihood():
    values = np.random.default_rng(0).normal(size=(40, 45))
    values[:15] += 1

    def likelihood(part):
        return norm.logpdf(part, part.mean(axis=0), part.std(axis=0)).sum()

    rows = rows_of(values)
    parts = np.array([rows[:15].sum(axis=0), rows[:3].sum(axis=0)])
    gains = split_gains(parts, rows.sum(axis=0), np.full(45, 1e-6), 5)
    expected = likelihood(values[:15]) + likelihood(values[15:]) - likelihood(values)
    assert gains.tolist() == [pytest.approx(expected), -np.inf]


def test_mdl_finds_the_true_tree_and_stops():
    random = np.random.default_rng(0)
    answers = random.random((3000, 12)) < np.linspace(0.2, 0.8, 12)
    truth = np.where(answers[:, 10], 6, np.where(answers[:, 1], 2, 0))
    rows = rows_of(truth[:, None] + random.normal(size=(3000, 2)))
    space = Space.of(rows.sum(axis=0), multi_space=False)
    found = cluster(rows, Answers.of(answers), space, penalty=1, least_occupancy=10)
    tree = Tree(found.nodes, *found.fit(rows, space, shrinkage=1))
    assert found.nodes[:, 0].tolist() == [10, 1]
    assert [tree.leaf(row.__getitem__) for row in answers] == found.leaves.tolist()
    assert tree.means[found.leaves, 0] == pytest.approx(truth, abs=0.2)


def test_a_multi_space_tree_splits_on_voicing_alone():
    random = np.random.default_rng(0)
    answers = random.random((1000, 4)) < 0.5
    values = random.normal(5, 0.1, 1000) * answers[:, 2]
    rows = np.column_stack([np.ones(1000), values, values**2, answers[:, 2]])
    space = Space.of(rows.sum(axis=0), multi_space=True)
    found = cluster(rows, Answers.of(answers), space, penalty=1, least_occupancy=10)
    means, _, voiced = found.fit(rows, space, shrinkage=1)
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
    tree = variance_tree("mcep", examples, lively[:, None])
    found = [tree.means[tree.leaf(lambda _, answer=answer: answer), 0] for answer in (True, False)]
    assert found == pytest.approx([4, 1], rel=0.1)
