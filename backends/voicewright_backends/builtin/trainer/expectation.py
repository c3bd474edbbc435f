"""The E-step: which frames each state of each phone in the corpus has seen.

Only the occupancies are kept, a few for each frame. Statistics, which would take twice the memory
of the frames themselves, are summed from them as they are needed.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from voicewright_backends.builtin.trainer import hsmm
from voicewright_backends.builtin.trainer.gaussians import Gaussians, pooled, rows_of
from voicewright_backends.contracts import Array, Stage, Workspace
from voicewright_backends.corpus import in_parallel
from voicewright_backends.kernel import kernel
from voicewright_backends.signal.deltas import WINDOWS
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.observations import Example, Observations

MULTI_SPACE = "log_f0"
DURATIONS = "durations"
# The streams that decide where the states lie. Aperiodicity is too noisy, and only follows them.
LEADING = ("mcep", MULTI_SPACE, DURATIONS)
_BATCH_FRAMES = 3000
_LEAST_WEIGHT = 1e-4


@dataclass(frozen=True)
class Tied:
    """A stream's Gaussians, and for each phone and state, (phones, states), the one it uses."""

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
    """Examples end to end: their phones, each frame's row in the table, the phones' edges, and
    whether each edge may move."""

    phones: slice
    rows: Array
    edges: Array
    loose: Array


class _Seen(NamedTuple):
    """For each state in turn, `counts` of table `rows` and their `weights`; and each phone's row
    of duration statistics."""

    counts: Array
    rows: Array
    weights: Array
    durations: Array


class Expectations:
    """They start from each phone cut into five equal states.

    Durations are a stream of one state whose five dimensions are the states' lengths.
    """

    def __init__(self, observed: Observations, workspace: Workspace) -> None:
        self._table, self._columns, self._workspace = observed.table, observed.columns, workspace
        self._batches = list(_batches(observed.examples))
        self.states = {DURATIONS: 1} | dict.fromkeys(observed.columns, STATES)
        self._keep([_cut_evenly(batch) for batch in self._batches])

    def update(
        self, models: Mapping[str, Tied], *, slack: int, stage: Stage, span: tuple[float, float]
    ) -> float:
        """Redo the occupancies under `models`; return the log likelihood per frame.

        Phone boundaries that no person has checked may move by `slack` frames.
        """
        results = in_parallel(
            lambda batch: self._expect(batch, models, slack),
            self._batches,
            self._workspace,
            stage,
            span,
        )
        seen, totals = zip(*results, strict=True)
        self._keep(seen)
        return float(sum(totals)) / sum(len(batch.rows) for batch in self._batches)

    @property
    def lengths(self) -> Array:
        """Each state's expected frames, (phones, states)."""
        return self._seen.durations[:, 1 : 1 + STATES]

    def row_length(self, name: str) -> int:
        if name == DURATIONS:
            return 1 + 2 * STATES
        dims: int = len(WINDOWS) * (self._columns[name].stop - self._columns[name].start)
        return 1 + (3 if name == MULTI_SPACE else 2) * dims

    def by_group(self, name: str, state: int, groups: Array, count: int) -> Array:
        """Return a state's statistics in `count` groups, given each phone's group."""
        if name == DURATIONS:
            return pooled(self._seen.durations, groups, count)
        return self._gathered(name, state, groups, np.zeros((count, self.row_length(name))))

    def by_phone(self, name: str, state: int) -> Array:
        """Return a state's statistics for each phone: those of the untied full-context models."""
        if name == DURATIONS:
            return self._seen.durations
        rows = np.zeros((len(self.lengths), self.row_length(name)), np.float32)
        return self._gathered(name, state, np.arange(len(rows)), rows)

    def _gathered(self, name: str, state: int, groups: Array, totals: Array) -> Array:
        columns, seen, first = self._columns[name], self._seen, self._first
        spans = (first[state:-1:STATES].copy(), first[state + 1 :: STATES].copy())
        place = (columns.start, columns.stop - columns.start)
        _gather(self._table, *place, *spans, seen.rows, seen.weights, groups, totals)
        return totals

    def _keep(self, parts: Sequence[_Seen]) -> None:
        self._seen = _Seen(*map(np.concatenate, zip(*parts, strict=True)))
        self._first = np.append(0, np.cumsum(self._seen.counts))

    def _values(self, name: str, rows: Array) -> Array:
        columns = self._columns[name]
        values = np.empty((len(rows), len(WINDOWS), columns.stop - columns.start), np.float32)
        _with_deltas(self._table, columns.start, rows, values)
        return values.reshape(len(rows), -1)

    def _expect(self, batch: _Batch, models: Mapping[str, Tied], slack: int) -> tuple[_Seen, float]:
        windows = hsmm.windows_for(batch.edges, states=STATES, slack=slack * batch.loose)
        scores = np.zeros(windows.offsets[-1])
        spectrum, pitch, durations = (models[name] for name in LEADING)
        values, leaves = self._values("mcep", batch.rows), spectrum.leaves[batch.phones].ravel()
        hsmm.add_scores(values, windows, leaves, *spectrum.densities, scores)
        values, leaves = self._values(MULTI_SPACE, batch.rows), pitch.leaves[batch.phones].ravel()
        hsmm.add_multi_space_scores(values, windows, leaves, *pitch.gaussians, scores)
        leaves = durations.leaves[batch.phones, 0]
        means, variances = (part[leaves].ravel() for part in durations.gaussians[:2])
        occupancy, lengths, total = hsmm.posteriors(scores, windows, means, variances)
        kept = np.flatnonzero(occupancy >= _LEAST_WEIGHT)
        counts = np.diff(np.searchsorted(kept, windows.offsets))
        frames = kept + np.repeat(windows.first - windows.offsets[:-1], counts)
        moments = lengths.reshape(-1, STATES, 2).transpose(0, 2, 1).reshape(-1, 2 * STATES)
        rows = np.column_stack([np.ones(len(moments)), moments])
        return _Seen(counts, batch.rows[frames], occupancy[kept].astype(np.float32), rows), total


def _batches(examples: Sequence[Example]) -> Iterator[_Batch]:
    numbers = np.cumsum([0, *(example.edges[-1] for example in examples[:-1])]) // _BATCH_FRAMES
    phones = 0
    for members in np.split(np.arange(len(examples)), np.flatnonzero(np.diff(numbers)) + 1):
        some = [examples[member] for member in members]
        rows = np.concatenate([e.first_row + np.arange(e.edges[-1]) for e in some])
        edges = np.append(0, np.cumsum(np.concatenate([np.diff(e.edges) for e in some])))
        loose = np.concatenate([*((e.edges[:-1] > 0) & (not e.checked) for e in some), [False]])
        yield _Batch(slice(phones, phones + len(edges) - 1), rows.astype(np.int32), edges, loose)
        phones += len(edges) - 1


def _cut_evenly(batch: _Batch) -> _Seen:
    lengths = np.diff(np.diff(batch.edges)[:, None] * np.arange(STATES + 1) // STATES)
    return _Seen(
        lengths.ravel(), batch.rows, np.ones(len(batch.rows), np.float32), rows_of(lengths)
    )


# Both kernels take the deltas of `WINDOWS`, in which NaN spreads as in `with_deltas`.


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
    """Add the frames from `starts` to `ends` of `rows` to each phone's row of `totals`."""
    width = 3 * dims
    values = np.empty(width)
    slopes, bends = values[dims:], values[2 * dims :]
    for phone in range(len(starts)):
        total = totals[groups[phone]]
        sums, squares = total[1:], total[1 + width :]
        for entry in range(starts[phone], ends[phone]):
            row, weight = rows[entry], np.float64(weights[entry])
            before, here = table[row - 1, column:], table[row, column:]
            after = table[row + 1, column:]
            for dim in range(dims):
                values[dim], slopes[dim] = here[dim], 0.5 * (after[dim] - before[dim])
                bends[dim] = after[dim] + before[dim] - 2 * here[dim]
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
