"""Operations on sequences of varying length, and tables of them, without a loop in the graph.

Items that belong together lie side by side, and each has the number of its `owner`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from voicewright_backends.contracts import Array
from voicewright_backends.graph.builder import Tensor, arange, concatenate, full, where


def shifted(values: Tensor, by: int, fill: float = 0) -> Tensor:
    """Return `values[i - by]` for each `i`, and `fill` beyond the ends."""
    padding = [fill] * abs(by)
    if by > 0:
        return concatenate([padding, values])[: values.length]
    return concatenate([values, padding])[-by:] if by else values


def sums(values: Tensor, owners: Tensor, count: Tensor) -> Tensor:
    """Add up the values, or count the flags, of each of `count` owners."""
    values = values.ints if values.dtype == np.bool_ else values
    zeros = full(count, np.zeros((), values.dtype))
    return values.graph.op(
        "ScatterElements", [zeros, owners, values], values.dtype, reduction="add"
    )


def running(values: Tensor) -> Tensor:
    """Return the sum of the values before each index, and then the sum of all."""
    return concatenate([[0], values.ints]).cumsum()


def repeat(counts: Tensor) -> tuple[Tensor, Tensor]:
    """Make `counts[i]` items for each owner `i`. Return their owners, and their ranks from 0."""
    starts = running(counts)
    total = starts[-1]
    owners = sums(counts >= 0, starts[1:], total + 1).cumsum()[:total]
    return owners, arange(total) - starts[owners]


def argsort(keys: Tensor) -> Tensor:
    """A stable sort. ONNX Runtime refuses to sort nothing, so a last key is added."""
    padded = concatenate([keys, [2**53]])
    inputs, types = [padded, padded.length[None]], [keys.dtype, np.int64]
    return keys.graph.ops("TopK", inputs, types, largest=0)[1][:-1]


def latest(flags: Tensor) -> Tensor:
    """Return the index of the last flag at or before each item, or -1."""
    return concatenate([[-1], flags.indices[flags]])[flags.cumsum()]


def soonest(flags: Tensor) -> Tensor:
    """Return the index of the first flag at or after each item, or the number of items."""
    return concatenate([flags.indices[flags], flags.length[None]])[running(flags)[:-1]]


class Runs:
    """A sequence cut into runs, at each item that `starts` one. The first item must.

    `first` and `size` have a value for each run. `owner`, and the item's position in its run from
    the front and from the back, counted from 0, have one for each item.
    """

    def __init__(self, starts: Tensor) -> None:
        self.first, self.owner = starts.indices[starts], starts.cumsum() - 1
        self.count = self.first.length
        self.size = concatenate([self.first, starts.length[None]])[1:] - self.first
        self.forward = starts.indices - self.first[self.owner]
        self.backward = self.size[self.owner] - 1 - self.forward

    @classmethod
    def of(cls, owners: Tensor) -> "Runs":
        return cls(~owners.equals(shifted(owners, 1, -1)))

    def sums(self, values: Tensor) -> Tensor:
        return sums(values, self.owner, self.count)

    def totals(self, values: Tensor) -> Tensor:
        """Return for each item the sum of the values in its run."""
        return self.sums(values)[self.owner]

    def before(self, values: Tensor) -> Tensor:
        """Return for each item the sum of the values before it in its run."""
        totals = running(values)
        return totals[:-1] - totals[self.first][self.owner]

    def after(self, values: Tensor) -> Tensor:
        return self.totals(values) - self.before(values) - values


@dataclass(frozen=True)
class Ragged:
    """A table whose rows are sequences of whole numbers."""

    values: Array
    edges: Array

    @classmethod
    def of(cls, rows: Sequence[Sequence[int]]) -> "Ragged":
        # The last value belongs to no row. It keeps the table from being empty.
        values = np.fromiter(chain(*rows, [0]), np.int64)
        return cls(values, np.cumsum([0, *map(len, rows)]))

    def sizes(self, rows: Tensor) -> Tensor:
        return (rows + 1).look_up(self.edges) - rows.look_up(self.edges)

    def gather(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """Return the values of `rows` end to end, and the index in `rows` of each one's owner."""
        owners, ranks = repeat(self.sizes(rows))
        return (rows.look_up(self.edges)[owners] + ranks).look_up(self.values), owners


_PRIME = 2**31 - 1
# A sequence's hash is the sum of a product for each symbol: a random number for its position, and
# the sum of one for each of the symbol's two bytes. What follows the last position is ignored.
_POSITIONS = 256
_BY_LOW_BYTE, _BY_HIGH_BYTE, _BY_POSITION = np.random.default_rng(0).integers(1, 2**26, (3, 256))


def hashes_of(sequences: Iterable[Sequence[int]]) -> Array:
    """Return what `span_hashes` gives for each sequence."""
    table = Ragged.of([sequence[:_POSITIONS] for sequence in sequences])
    sizes, symbols = np.diff(table.edges), table.values[:-1]
    ranks = np.arange(len(symbols)) - np.repeat(table.edges[:-1], sizes)
    hashes = np.zeros(len(sizes), np.int64)
    terms = (_BY_LOW_BYTE[symbols % 256] + _BY_HIGH_BYTE[symbols // 256]) * _BY_POSITION[ranks]
    np.add.at(hashes, np.repeat(np.arange(len(sizes)), sizes), terms)
    return hashes


def span_hashes(symbols: Tensor, starts: Tensor, sizes: Tensor) -> Tensor:
    """Return the hash of each span of `symbols`. An empty one's is 0."""
    owners, ranks = repeat(sizes.minimum(_POSITIONS))
    taken = symbols[starts[owners] + ranks]
    mixed = (taken % 256).look_up(_BY_LOW_BYTE) + (taken // 256).look_up(_BY_HIGH_BYTE)
    return sums(mixed * ranks.look_up(_BY_POSITION), owners, starts.length)


class HashTable:
    """Finds the row, counted from 1, of each of some distinct hashes.

    The hashes are sorted into buckets, and 31 bits of each are kept to tell it from the others.
    """

    def __init__(self, hashes: Array) -> None:
        self._buckets = len(hashes) // 3 | 1
        buckets = hashes // _PRIME % self._buckets
        order = np.argsort(buckets, kind="stable")
        self._starts = np.searchsorted(buckets[order], np.arange(self._buckets))
        self._width = int(np.bincount(buckets, minlength=1).max(initial=1))
        self._checks = np.pad(hashes[order] % _PRIME, (0, self._width), constant_values=-1)
        self._rows = np.pad(order + 1, (0, self._width))

    def find(self, hashes: Tensor) -> Tensor:
        """Return each hash's row, or 0."""
        starts = (hashes // _PRIME % self._buckets).look_up(self._starts)
        slots = starts[:, None] + np.arange(self._width)
        matches = slots.look_up(self._checks).equals((hashes % _PRIME)[:, None]).floats
        found = (starts + matches.argmax(1)).look_up(self._rows)
        return where(matches.sum(1) > 0, found, 0)


def first_found(*rows: Tensor) -> Tensor:
    """Return for each item the first of its rows that is not 0."""
    return where(rows[0] > 0, rows[0], first_found(*rows[1:])) if rows[1:] else rows[0]
