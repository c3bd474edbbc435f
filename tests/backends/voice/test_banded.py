import numpy as np
import pytest

from voicewright_backends.voice.banded import solve_banded


@pytest.mark.parametrize("bands", [1, 2, 3, 5])
@pytest.mark.parametrize("frames", [1, 2, 3, 4, 7, 8, 33, 50])
def test_the_solution_is_that_of_the_dense_system(bands, frames):
    random = np.random.default_rng(frames)
    roots = np.triu(np.tril(random.normal(size=(2, frames, frames))), 1 - bands)
    matrices = roots @ roots.swapaxes(1, 2) + 0.01 * np.eye(frames)
    target = random.normal(size=(frames, 2))
    # Entries past the last frame are not part of the matrix, whatever they hold.
    banded = np.full((bands, frames, 2), 9.0)
    for gap in range(min(bands, frames)):
        banded[gap, : frames - gap] = np.diagonal(matrices, gap, 1, 2).T
    dense = np.linalg.solve(matrices, target.T[:, :, None])[:, :, 0].T
    assert solve_banded(banded, target) == pytest.approx(dense, abs=1e-8)


def test_a_matrix_that_is_not_positive_definite_is_refused():
    with pytest.raises(ValueError, match="positive definite"):
        solve_banded(np.array([[[1.0]] * 4, [[2.0]] * 4]), np.ones((4, 1)))
