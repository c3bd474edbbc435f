from fnmatch import fnmatchcase

import numpy as np
import pytest

from voicewright_backends.contracts import Question
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.generation import mlpg, scale_to_gv
from voicewright_backends.voice.matching import answer_all, matcher


@pytest.mark.parametrize("joined", [[0], [0, 0], [0, 1, 1, 0, 0, 1, 1, 1, 0]])
@pytest.mark.parametrize("dims", [1, 2])
def test_the_trajectory_is_the_weighted_least_squares_solution(joined, dims):
    random, frames = np.random.default_rng(0), len(joined)
    means, variances = (
        random.normal(size=(frames, 3 * dims)),
        random.uniform(0.1, 2, (frames, 3 * dims)),
    )
    track = mlpg(means, variances, joined=np.array(joined, bool))
    for dim in range(dims):
        equations, targets = [], []
        for t in range(frames):
            for index, window in enumerate(WINDOWS if joined[t] else WINDOWS[:1]):
                row = np.zeros(frames)
                row[t - len(window) // 2 : t + len(window) // 2 + 1] = window
                weight = variances[t, index * dims + dim] ** -0.5
                equations.append(weight * row)
                targets.append(weight * means[t, index * dims + dim])
        assert track[:, dim] == pytest.approx(np.linalg.lstsq(equations, targets)[0])


def test_global_variance_stretches_speech_and_leaves_pauses():
    track = np.random.default_rng(0).normal(3, 1, (50, 2))
    speech = np.arange(50) >= 10
    wanted = track[speech].var(axis=0) * [2.25, 100]
    result = scale_to_gv(track, wanted, speech=speech, at_most=2)
    assert np.array_equal(result[:10], track[:10])
    assert result[speech].std(axis=0) / track[speech].std(axis=0) == pytest.approx([1.5, 2])
    assert result[speech].mean(axis=0) == pytest.approx(track[speech].mean(axis=0))


def test_both_matchers_agree_with_shell_wildcards():
    random = np.random.default_rng(0)

    def draw(letters, longest):
        return "".join(random.choice(list(letters), random.integers(1, longest)))

    labels = [draw("ab-+ʃ", 7) for _ in range(2200)]
    questions = [Question("q", (draw("ab-ʃ***?", 5), draw("ab+**[", 5))) for _ in range(100)]
    expected = [
        [any(fnmatchcase(x, p.replace("[", "[[]")) for p in q.patterns) for q in questions]
        for x in labels
    ]
    assert answer_all(questions, labels).tolist() == expected
    assert [[matcher(q)(label) for q in questions] for label in labels] == expected
