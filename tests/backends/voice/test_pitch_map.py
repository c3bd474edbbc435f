from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from voicewright_backends.builtin.trainer.mixture import fit_gmm
from voicewright_backends.builtin.trainer.pitch import voicing_only
from voicewright_backends.voice.pitch_map import Mixture, PitchMap
from voicewright_backends.voice.trees import Tree

VOICED = np.array([1, 0, 1, 1, 1, 1, 0, 1, 1, 1], bool)


def mixture(count, dims):
    random = np.random.default_rng(0)
    roots = random.normal(size=(count, dims, 2 * dims))
    means = random.normal(size=(count, dims)) + 200 * (np.arange(dims) == 2)
    return Mixture(random.dirichlet(np.ones(count)), means, roots @ roots.transpose(0, 2, 1))


def test_mmse_is_the_mean_of_f0_given_the_spectrum():
    joint, mcep = mixture(3, 3), np.random.default_rng(1).normal(size=(10, 2))
    f0_hz, grid = PitchMap(joint, 2, (50, 400)).f0_hz(mcep, VOICED), np.linspace(170, 230, 2001)
    for frame, found, voiced in zip(mcep, f0_hz, VOICED, strict=True):
        points = np.column_stack([np.tile(frame, (len(grid), 1)), grid])
        parts = zip(joint.weights, joint.means, joint.covariances, strict=True)
        density = sum(
            w * multivariate_normal(mean, spread).pdf(points) for w, mean, spread in parts
        )
        assert found == pytest.approx(voiced * grid @ density / density.sum())


def test_mled_is_the_track_of_highest_expected_likelihood():
    joint, mcep = mixture(3, 5), np.random.default_rng(1).normal(size=(10, 2))
    best = PitchMap(joint, 2, (50, 400)).f0_hz(mcep, VOICED)

    def likelihood(track):
        total = 0.0
        for t in np.flatnonzero(VOICED):
            seen = [*mcep[t], track[t]]
            if 0 < t < 9 and VOICED[t - 1] and VOICED[t + 1]:
                seen += [(track[t + 1] - track[t - 1]) / 2, np.diff(track[t - 1 : t + 2], 2)[0]]
            parts = list(zip(joint.means, joint.covariances, strict=True))
            spectral, whole = (
                np.array([multivariate_normal(m[:n], c[:n, :n]).logpdf(seen[:n]) for m, c in parts])
                for n in (2, len(seen))
            )
            total += np.average(whole, weights=joint.weights * np.exp(spectral))
        return total

    assert not best[~VOICED].any()
    for nudge in np.eye(10)[VOICED]:
        assert likelihood(best + nudge) == pytest.approx(likelihood(best - nudge), abs=1e-6)


def test_em_finds_the_components():
    random, truth = np.random.default_rng(0), mixture(3, 3)
    truth.means[:, 0] += [-12, 0, 14]
    parts = zip([0.2, 0.3, 0.5], truth.means, truth.covariances, strict=True)
    values = np.vstack([random.multivariate_normal(m, c, round(2e4 * w)) for w, m, c in parts])
    with ThreadPoolExecutor(2) as executor:
        found = list(fit_gmm(values, 3, executor))
    assert [len(one.weights) for one in found] == [1, 2, 3]
    assert found[0].covariances[0] == pytest.approx(np.cov(values.T), rel=1e-3)
    fits = [one.posteriors(values)[1].mean() for one in found]
    true = Mixture(np.array([0.2, 0.3, 0.5]), truth.means, truth.covariances).posteriors(values)[1]
    assert fits == sorted(fits) and fits[-1] == pytest.approx(true.mean(), abs=0.03)


def test_many_components_survive_a_constant_and_repeated_frames():
    values = np.repeat(np.random.default_rng(0).normal(size=(5, 4)), 60, axis=0) * [1, 1, 1, 0]
    with ThreadPoolExecutor(1) as executor:
        *_, joint = fit_gmm(values, 16, executor)
    PitchMap(joint, 3, (50, 400)).check()


@pytest.mark.parametrize(
    ("voiced", "splits"), [([0.1, 0.2, 0.9, 0.3, 0.8], 3), ([0.9] * 5, 0), ([0, 1, 1, 1, 1], 2)]
)
def test_a_voicing_tree_decides_as_before_with_only_the_splits_it_needs(voiced, splits):
    nodes = np.array([[0, 1, 2], [1, ~0, ~1], [2, 3, ~4], [3, ~2, ~3]], np.int32)
    tree = Tree(nodes, np.ones((5, 3)), np.ones((5, 3)), np.array(voiced, float))
    small = voicing_only(tree)
    small.check(questions=4, dims=0)
    assert len(small.nodes) == splits
    for answers in np.ndindex(2, 2, 2, 2):
        ask = answers.__getitem__
        assert small.voiced[small.leaf(ask)] == (tree.voiced[tree.leaf(ask)] > 0.5)
