from itertools import product

import numpy as np
import pytest
from scipy import stats

from voicewright.evaluation.listening_tests import statistics
from voicewright.evaluation.listening_tests.statistics import Estimate


def test_a_mean_has_students_interval():
    scores = [3, 4, 2, 5, 4, 3, 3, 4, 2, 4]
    expected = stats.ttest_1samp(scores, 0).confidence_interval()
    assert statistics.mean(scores, 1, 5) == pytest.approx((3.4, *expected))
    # By hand: the deviation is 0.9661, and t for 9 degrees of freedom is 2.262.
    assert statistics.mean(scores, 1, 5).high == pytest.approx(3.4 + 2.262 * 0.9661 / 10**0.5, 1e-4)
    assert statistics.mean([5, 5, 4], 1, 5).high == 5
    assert statistics.mean([4], 1, 5) == Estimate(4)


def test_word_error_has_the_interval_that_resampling_sentences_gives():
    rng = np.random.default_rng(1)
    words = rng.integers(4, 12, 300)
    errors = rng.binomial(words, rng.beta(1, 4, 300))
    resampled = stats.bootstrap(
        (errors, words), lambda e, w, axis: e.sum(axis) / w.sum(axis), paired=True, rng=rng
    )
    estimate = statistics.ratio(errors, words)
    assert estimate.value == errors.sum() / words.sum()
    assert estimate[1:] == pytest.approx(resampled.confidence_interval, abs=0.003)


def test_a_share_has_wilsons_interval():
    z, hits, count = 1.959964, 81, 263
    middle = (hits + z * z / 2) / (count + z * z)
    half = z * (hits * (count - hits) / count + z * z / 4) ** 0.5 / (count + z * z)
    expected = 100 * np.array([hits / count, middle - half, middle + half])
    assert statistics.percentage(hits, count) == pytest.approx(expected)
    assert statistics.percentage(0, 0) == Estimate(None)


def test_the_signed_rank_test_counts_every_way_to_flip_the_signs():
    differences = np.array([1, 2, 1, 0, -1, 2, 1, 3, 0, 1, -2])
    changed = differences[differences != 0]
    ranks = stats.rankdata(abs(changed))
    sums = [abs(ranks @ signs) for signs in product((-1, 1), repeat=len(ranks))]
    exact = np.mean(np.array(sums) >= abs(ranks @ np.sign(changed)))
    assert statistics.signed_rank(differences) == pytest.approx(exact)


def test_many_pairs_of_ordinal_scores_are_corrected_for_their_ties():
    differences = np.repeat([-1, 0, 1, 2], [20, 50, 30, 10])
    # The fifty ones share rank 25.5, and the ten twos 55.5.
    z = (10 * 25.5 + 10 * 55.5) / (50 * 25.5**2 + 10 * 55.5**2) ** 0.5
    assert statistics.signed_rank(differences) == pytest.approx(2 * stats.norm.sf(z))
    assert statistics.signed_rank([0, 0, 0]) == statistics.signed_rank([0, 2]) == 1


def test_the_sign_test_and_holms_correction_by_hand():
    assert statistics.sign_test(9, 1) == pytest.approx(2 * (1 + 10) / 2**10)
    assert statistics.sign_test(0, 0) == 1
    assert statistics.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert statistics.holm([0.7, 0.6]) == [1, 1]
