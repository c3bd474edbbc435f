"""Solving many banded positive-definite systems at once, in NumPy alone.

A band of half-width p is a block-tridiagonal matrix of p × p blocks. Cyclic reduction eliminates
every other block at once, so it takes log(frames) vector steps and no loop over frames. It is
Gaussian elimination in another order, and as stable. Block arrays are (p, columns, blocks, dims).
"""

import numpy as np

from voicewright_backends.contracts import Array


def solve_banded(bands: Array, target: Array) -> Array:
    """Solve R c = `target`, (frames, dims), where `bands[gap, t]` is R[t, t + gap]."""
    (frames, dims), size = target.shape, max(len(bands) - 1, 1)
    blocks = -(-frames // size)
    padded, right = np.zeros((size + 1, blocks * size, dims)), np.zeros((blocks * size, dims))
    padded[0], right[:frames] = 1, target
    for gap, band in enumerate(bands[:frames]):
        padded[gap, : frames - gap] = band[: frames - gap]
    diagonal, upper = np.zeros((2, size, size, blocks, dims))
    for row in range(size):
        for gap in range(size + 1):
            if (column := row + gap) < size:
                diagonal[row, column] = diagonal[column, row] = padded[gap, row::size]
            else:
                upper[row, column - size] = padded[gap, row::size]
    solution = _reduce(diagonal, upper, right.reshape(blocks, size, dims).swapaxes(0, 1)[:, None])
    return np.asarray(solution[:, 0].swapaxes(0, 1).reshape(-1, dims)[:frames])


def _reduce(diagonal: Array, upper: Array, right: Array) -> Array:
    """`upper` joins each block to the next, and its last block is zero."""
    size, blocks = len(diagonal), diagonal.shape[2]
    if blocks <= 1:
        return _divide(diagonal, right)
    odd, inner = blocks // 2, (blocks - 1) // 2
    before, after = upper[:, :, : 2 * odd : 2], upper[:, :, 1::2]
    # Each odd block, in terms of the even blocks on its two sides.
    sides = np.concatenate([before.swapaxes(0, 1), after, right[:, :, 1::2]], axis=1)
    sides = _divide(diagonal[:, :, 1::2], sides)
    from_next = _product(before, sides)
    from_previous = _product(after.swapaxes(0, 1), sides[:, size:])[:, :, :inner]
    even_diagonal, even_right = diagonal[:, :, ::2].copy(), right[:, :, ::2].copy()
    even_upper = np.zeros_like(even_diagonal)
    even_diagonal[:, :, :odd] -= from_next[:, :size]
    even_upper[:, :, :odd] -= from_next[:, size:-1]
    even_right[:, :, :odd] -= from_next[:, -1:]
    even_diagonal[:, :, 1:] -= from_previous[:, :size]
    even_right[:, :, 1:] -= from_previous[:, -1:]
    solution = np.empty(right.shape)
    solution[:, :, ::2] = even = _reduce(even_diagonal, even_upper, even_right)
    solution[:, :, 1::2] = sides[:, -1:] - _product(sides[:, :size], even[:, :, :odd])
    solution[:, :, 1 : 2 * inner : 2] -= _product(sides[:, size:-1, :inner], even[:, :, 1:])
    return solution


def _product(left: Array, right: Array) -> Array:
    return np.asarray(np.einsum("ij...,jk...->ik...", left, right))


def _divide(matrices: Array, right: Array) -> Array:
    """Return `matrices`⁻¹ `right`, by Gauss-Jordan elimination."""
    size, rows = len(matrices), np.concatenate([matrices, right], axis=1)
    for pivot in range(size):
        if not (rows[pivot, pivot] > 0).all():
            raise np.linalg.LinAlgError("the matrix is not positive definite")
        rows[pivot, pivot + 1 :] /= rows[pivot, pivot]
        for other in range(size):
            if other != pivot:
                rows[other, pivot + 1 :] -= rows[other, pivot] * rows[pivot, pivot + 1 :]
    return rows[:, size:]
