import numpy as np
import pytest
from scipy.linalg import sqrtm
from scipy.ndimage import gaussian_filter1d

from voicewright.evaluation.objective import distortion_db
from voicewright.evaluation.overall_distance import frechet_distance, overall_distance, with_deltas


def test_the_frechet_distance_is_that_of_the_closed_form():
    random = np.random.default_rng(0)
    x, y = (random.normal(size=(n, 5)) @ random.normal(size=(5, 5)) + n / 50 for n in (40, 90))
    a, b = np.cov(x.T, bias=True), np.cov(y.T, bias=True)
    square = np.square(x.mean(0) - y.mean(0)).sum() + np.trace(a + b - 2 * sqrtm(a @ b).real)
    assert frechet_distance(x, y) == pytest.approx(np.sqrt(square))


def test_blur_wrong_phones_and_bad_joins_all_score_worse_though_distortion_rewards_blur():
    random, phones = np.random.default_rng(0), np.arange(3000) // 10 % 6

    def reading(said):
        detail = gaussian_filter1d(random.normal(size=(len(said), 12)), 2, axis=0)
        return gaussian_filter1d(centres[said], 2, axis=0) + detail

    def distance(mcep):
        frames = (with_deltas(np.c_[m, np.full(len(m), 120.0)]) for m in (natural, mcep))
        return overall_distance(*frames, phones)

    centres = random.normal(0, 0.5, (6, 12))
    natural, again = reading(phones), reading(phones)
    blurred = (again + gaussian_filter1d(centres[phones], 2, axis=0)) / 2
    swapped = reading(np.where(phones < 2, 1 - phones, phones))
    joined = np.choose((np.arange(3000) // 5 % 2)[:, None], [again, reading(phones)])
    assert distortion_db(natural, blurred).mean() < distortion_db(natural, again).mean()
    assert distance(natural) == pytest.approx(0, abs=1e-4)
    assert min(map(distance, (blurred, swapped, joined))) > distance(again) + 0.1


@pytest.mark.parametrize("frames", [1, 30])
def test_a_single_frame_or_a_whisper_still_has_a_score(frames):
    natural, synthetic = (with_deltas(np.c_[np.full((frames, 4), x), [0] * frames]) for x in (0, 1))
    assert np.isfinite(overall_distance(natural, synthetic, np.zeros(frames)))
