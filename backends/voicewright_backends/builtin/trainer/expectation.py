"""The E-step of HSMM training: state occupancies over the corpus, and statistics from them.

Only the occupancies are stored, a few for each frame. Sufficient statistics, which would take twice
the memory of the frames themselves, are accumulated from them on demand.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.builtin.trainer import hsmm
from voicewright_backends.builtin.trainer.gaussians import Gaussians, statistics_of, sum_by_group
from voicewright_backends.contracts import Array, Stage, Workspace
from voicewright_backends.corpus import in_parallel
from voicewright_backends.kernel import kernel
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.observations import Example, Observations

MULTI_SPACE = "log_f0"
DURATIONS = "durations"
# The streams scored in forward-backward. Aperiodicity is too noisy, so it uses their alignment.
ALIGNING_STREAMS = ("mcep", MULTI_SPACE, DURATIONS)
_BATCH_FRAMES = 3000
_MIN_OCCUPANCY = 1e-4


@dataclass(frozen=True)
class TiedStates:
    """A stream's tied Gaussians, and the (phones, states) index of the one that each state uses."""

    gaussians: Gaussians
    leaves: Array

    @classmethod
    def of(cls, gaussians: Sequence[Gaussians], leaves: Sequence[Array]) -> Self:
        """Join the Gaussians of a stream's states into one table."""
        starts = np.cumsum([0, *(len(state.means) for state in gaussians[:-1])])
        table = (np.vstack(parts).astype(np.float32) for parts in zip(*gaussians, strict=True))
        return cls(Gaussians(*table), np.column_stack(leaves) + starts)

    @cached_property
    def densities(self) -> tuple[Array, Array, Array]:
        means, variances, _ = self.gaussians
        return means, 1 / variances, -0.5 * np.log(2 * np.pi * variances).sum(axis=1, dtype=float)


class _Batch(NamedTuple):
    """Concatenated examples: their range of phones, each frame's row in the table, the phone edges
    in frames, and whether each edge may move."""

    phones: slice
    rows: Array
    edges: Array
    movable: Array


class _Sparse(NamedTuple):
    """Sparse occupancies: each state in turn has `counts` entries of table `rows` and posterior
    `weights`. `durations` has a row of duration statistics for each phone."""

    counts: Array
    rows: Array
    weights: Array
    durations: Array


class Expectations:
    """The corpus's state occupancies, initialised by cutting each phone into five equal states.

    Durations are a stream of one state whose five dimensions are the states' lengths.
    """

    def __init__(self, corpus: Observations, workspace: Workspace) -> None:
        self._table, self._columns, self._workspace = corpus.table, corpus.columns, workspace
        self._batches = list(_batches(corpus.examples))
        self.states = {DURATIONS: 1} | dict.fromkeys(corpus.columns, STATES)
        self._store([_segment_uniformly(batch) for batch in self._batches])

    def update(
        self,
        models: Mapping[str, TiedStates],
        *,
        slack: int,
        stage: Stage,
        span: tuple[float, float],
    ) -> float:
        """Run forward-backward under `models`; return the log likelihood per frame.

        Phone boundaries that no person has checked may move by `slack` frames.
        """
        results = in_parallel(
            lambda batch: self._expect(batch, models, slack),
            self._batches,
            self._workspace,
            stage,
            span,
        )
        sparse, totals = zip(*results, strict=True)
        self._store(sparse)
        return float(sum(totals)) / sum(len(batch.rows) for batch in self._batches)

    @property
    def lengths(self) -> Array:
        """Each state's expected duration in frames, (phones, states)."""
        return self._sparse.durations[:, 1 : 1 + STATES]

    def row_length(self, name: str) -> int:
        if name == DURATIONS:
            return 1 + 2 * STATES
        dims: int = len(WINDOWS) * (self._columns[name].stop - self._columns[name].start)
        return 1 + (3 if name == MULTI_SPACE else 2) * dims

    def by_group(self, name: str, state: int, groups: Array, count: int) -> Array:
        """Return a state's statistics in `count` groups, given each phone's group."""
        if name == DURATIONS:
            return sum_by_group(self._sparse.durations, groups, count)
        return self._accumulate(name, state, groups, np.zeros((count, self.row_length(name))))

    def by_phone(self, name: str, state: int) -> Array:
        """Return a state's statistics for each phone: those of the untied full-context models."""
        if name == DURATIONS:
            return self._sparse.durations
        rows = np.zeros((len(self.lengths), self.row_length(name)), np.float32)
        return self._accumulate(name, state, np.arange(len(rows)), rows)

    def _accumulate(self, name: str, state: int, groups: Array, totals: Array) -> Array:
        columns, sparse, first = self._columns[name], self._sparse, self._first
        spans = (first[state:-1:STATES].copy(), first[state + 1 :: STATES].copy())
        column_range = (columns.start, columns.stop - columns.start)
        _gather(self._table, *column_range, *spans, sparse.rows, sparse.weights, groups, totals)
        return totals

    def _store(self, parts: Sequence[_Sparse]) -> None:
        self._sparse = _Sparse(*map(np.concatenate, zip(*parts, strict=True)))
        self._first = np.append(0, np.cumsum(self._sparse.counts))

    def _values(self, name: str, rows: Array) -> Array:
        columns = self._columns[name]
        values = np.empty((len(rows), len(WINDOWS), columns.stop - columns.start), np.float32)
        _with_deltas(self._table, columns.start, rows, values)
        return values.reshape(len(rows), -1)

    def _expect(
        self, batch: _Batch, models: Mapping[str, TiedStates], slack: int
    ) -> tuple[_Sparse, float]:
        windows = hsmm.windows_for(batch.edges, states=STATES, slack=slack * batch.movable)
        scores = np.zeros(windows.offsets[-1])
        spectrum, pitch, durations = (models[name] for name in ALIGNING_STREAMS)
        values, leaves = self._values("mcep", batch.rows), spectrum.leaves[batch.phones].ravel()
        hsmm.add_scores(values, windows, leaves, *spectrum.densities, scores)
        values, leaves = self._values(MULTI_SPACE, batch.rows), pitch.leaves[batch.phones].ravel()
        hsmm.add_multi_space_scores(values, windows, leaves, *pitch.gaussians, scores)
        leaves = durations.leaves[batch.phones, 0]
        means, variances = (part[leaves].ravel() for part in durations.gaussians[:2])
        occupancy, lengths, total = hsmm.posteriors(scores, windows, means, variances)
        kept = np.flatnonzero(occupancy >= _MIN_OCCUPANCY)
        counts = np.diff(np.searchsorted(kept, windows.offsets))
        frames = kept + np.repeat(windows.first - windows.offsets[:-1], counts)
        moments = lengths.reshape(-1, STATES, 2).transpose(0, 2, 1).reshape(-1, 2 * STATES)
        rows = np.column_stack([np.ones(len(moments)), moments])
        return _Sparse(counts, batch.rows[frames], occupancy[kept].astype(np.float32), rows), total


def _batches(examples: Sequence[Example]) -> Iterator[_Batch]:
    numbers = np.cumsum([0, *(example.edges[-1] for example in examples[:-1])]) // _BATCH_FRAMES
    phones = 0
    for members in np.split(np.arange(len(examples)), np.flatnonzero(np.diff(numbers)) + 1):
        batch = [examples[member] for member in members]
        rows = np.concatenate([e.first_row + np.arange(e.edges[-1]) for e in batch])
        edges = np.append(0, np.cumsum(np.concatenate([np.diff(e.edges) for e in batch])))
        movable = np.concatenate([*((e.edges[:-1] > 0) & (not e.checked) for e in batch), [False]])
        yield _Batch(slice(phones, phones + len(edges) - 1), rows.astype(np.int32), edges, movable)
        phones += len(edges) - 1


def _segment_uniformly(batch: _Batch) -> _Sparse:
    lengths = np.diff(np.diff(batch.edges)[:, None] * np.arange(STATES + 1) // STATES)
    weights = np.ones(len(batch.rows), np.float32)
    return _Sparse(lengths.ravel(), batch.rows, weights, statistics_of(lengths))


# Both kernels compute the deltas of `WINDOWS`, with NaN spreading as in `with_deltas`.


@kernel
def _with_deltas(table: Array, column: int, rows: Array, values: Array) -> None:
    for t in range(len(rows)):
        row = rows[t]
        before, here, after = table[row - 1, column:], table[row, column:], table[row + 1, column:]
        for dim in range(values.shape[2]):
            values[t, 0, dim] = here[dim]
            values[t, 1, dim] = np.nan if np.isnan(here[dim]) else 0.5 * (after[dim] - before[dim])
            values[t, 2, dim] = after[dim] + before[dim] - 2 * here[dim]


@kernel
def _gather(
    table: Array,
    column: int,
    dims: int,
    starts: Array,
    ends: Array,
    rows: Array,
    weights: Array,
    groups: Array,
    totals: Array,
) -> None:
    """Add each phone's weighted frames, `rows[starts:ends]`, to its group's row of `totals`."""
    width = 3 * dims
    values = np.empty(width)
    deltas, delta_deltas = values[dims:], values[2 * dims :]
    for phone in range(len(starts)):
        total = totals[groups[phone]]
        sums, squares = total[1:], total[1 + width :]
        for entry in range(starts[phone], ends[phone]):
            row, weight = rows[entry], np.float64(weights[entry])
            before, here = table[row - 1, column:], table[row, column:]
            after = table[row + 1, column:]
            for dim in range(dims):
                values[dim], deltas[dim] = here[dim], 0.5 * (after[dim] - before[dim])
                delta_deltas[dim] = after[dim] + before[dim] - 2 * here[dim]
            total[0] += weight
            if len(total) == 1 + 2 * width:
                for dim in range(width):
                    sums[dim] += weight * values[dim]
                    squares[dim] += weight * values[dim] * values[dim]
                continue
            for dim in range(width):
                if not np.isnan(values[dim] + values[dim % dims]):
                    sums[dim] += weight * values[dim]
                    squares[dim] += weight * values[dim] * values[dim]
                    squares[width + dim] += weight
