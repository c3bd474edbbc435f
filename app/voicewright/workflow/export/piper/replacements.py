"""Finding the longest listed strings in a text, in a graph."""

from collections.abc import Sequence

import numpy as np

from voicewright_backends.graph.builder import Tensor, concatenate, where
from voicewright_backends.graph.sequences import (
    HashTable,
    first_found,
    hashes_of,
    span_hashes,
    sums,
)

# Enough for a chain of 63 keys, each of which overlaps the next.
_DOUBLINGS = 6


def longest_matches(
    keys: Sequence[Sequence[int]], spellings: Sequence[Tensor], starts: Tensor, *, units: int
) -> tuple[Tensor, Tensor]:
    """Match `keys` against runs of up to `units` units, which begin at the indexes `starts`.

    `spellings` are versions of one text, to be tried in order. Return for each unit the key that
    starts there, counted from 1, or 0; and whether a key that started earlier covers it.
    """
    table, count = HashTable(hashes_of(keys)), starts.length
    edges, spans = concatenate([starts, spellings[0].length[None]]), np.arange(units, 0, -1)
    ends = starts.indices[:, None] + spans
    sizes = edges[ends.minimum(count)] - starts[:, None]
    sizes = sizes * ((ends <= count) & (sizes <= max(map(len, keys), default=0)))
    firsts = (starts[:, None] + 0 * spans).flatten()
    rows = first_found(*(table.find(span_hashes(s, firsts, sizes.flatten())) for s in spellings))
    at = starts.indices * units
    best = (rows > 0).floats[at[:, None] + np.arange(units)].argmax(1)
    found = rows[at + best]

    # Reading from the left jumps over each key that it meets. It surely reaches a unit that no key
    # covers, and from those the jumps are followed 1, 2, 4... at a time.
    jumps = starts.indices + where(found > 0, units - best, 1)
    is_key = found > 0
    over = sums(is_key, starts.indices + 1, count + 1) - sums(is_key, jumps, count + 1)
    reached, jumps = over.cumsum().equals(0), concatenate([jumps, count[None]])
    for _ in range(_DOUBLINGS):
        reached, jumps = reached | (sums(reached, jumps, count + 1) > 0), jumps[jumps]
    return found * reached[:-1], ~reached[:-1]
