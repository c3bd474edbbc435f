import io

import numpy as np
import pytest

from voicewright_backends.arrays import read_archive


@pytest.mark.parametrize(
    "array",
    [
        np.arange(6.0).reshape(2, 3).T,
        np.arange(24, dtype=">i4").reshape(2, 3, 4),
        np.zeros((0, 3), np.float32),
        np.array([True, False]),
        np.array(b"header"),
        np.array(["اردو", ""]),
    ],
)
def test_what_numpy_wrote_is_read_without_ast_which_threads_can_break(array, monkeypatch):
    content = io.BytesIO()
    np.savez(content, a=array)
    with monkeypatch.context() as patch:
        patch.delattr("ast.literal_eval")
        read = read_archive(content.getvalue())["a"]
    assert read.dtype == array.dtype and np.array_equal(read, array) and read.flags.writeable
