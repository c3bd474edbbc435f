"""A tiny synthetic corpus. Training on it compiles the kernels while the real one is analysed."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import Coding, Question, QuestionSet, Segment, Workspace
from voicewright_backends.signal.pitch import ANY_SPEAKER
from voicewright_backends.voice.observations import Example, Observations

_FRAMES = 200


@contextmanager
def warmup_corpus() -> Iterator[tuple[Observations, QuestionSet, Workspace]]:
    """Yield two phones that differ enough to be split. The workspace has no cache."""
    table = np.random.default_rng(0).normal(size=(2 * _FRAMES + 2, 2)).astype(np.float32)
    table[_FRAMES + 1 :] += 9
    columns = {"mcep": slice(0, 1), "log_f0": slice(1, 2)}
    example = Example(
        tracks={name: table[1:-1, part] for name, part in columns.items()},
        segments=tuple(Segment(phone, phone, 0, 0) for phone in "ab"),
        edges=_FRAMES * np.arange(3),
        is_pause=np.zeros(2, np.bool_),
        checked=False,
        first_row=1,
    )
    observed = Observations(Coding(16000, 0, 0), ANY_SPEAKER, [example], {}, table, columns)
    question = Question("a", ("a",))
    with ThreadPoolExecutor(1) as executor:
        yield observed, QuestionSet((question,), (), question), Workspace(executor, Path())
