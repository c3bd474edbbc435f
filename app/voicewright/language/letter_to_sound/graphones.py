"""Cutting each lexicon entry into graphones: a letter with the phones that it stands for."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Graphone = tuple[str, tuple[str, ...]]
_Array = NDArray[Any]

_MOST_PHONES = 3
_PASSES = 6
# EM favours few long graphones, which generalise badly, so longer ones are marked down.
_WEIGHT_BY_PHONES = np.array([0.5, 1.0, 0.2, 0.005])


def align_graphones(entries: Sequence[tuple[str, Sequence[str]]]) -> tuple[list[Graphone], _Array]:
    """Return the graphones, and all entries as one row of their numbers from 1, each ending in 0.

    Expectation-maximisation learns each graphone's probability, and the best cut is kept. Entries
    of one shape share a lattice, so they are worked together as arrays.
    """
    letters = sorted({letter for word, _ in entries for letter in word})
    phones = ["", *sorted({phone for _, sounds in entries for phone in sounds})]
    letter_ids = {letter: index for index, letter in enumerate(letters)}
    phone_ids = {phone: index for index, phone in enumerate(phones)}
    shapes: defaultdict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for word, sounds in entries:
        if 0 < len(sounds) <= _MOST_PHONES * len(word):
            row = [letter_ids[letter] for letter in word] + [phone_ids[phone] for phone in sounds]
            shapes[len(word), len(sounds)].append(row)
    if not shapes:
        return [], np.zeros(0, np.int32)

    # A run of phones is one number in base len(phones); run 0 is silence, and -1 is no run.
    groups = [np.hsplit(np.array(rows), [size]) for (size, _), rows in sorted(shapes.items())]
    codes = [_run_codes(sounds, len(phones)) for _, sounds in groups]
    runs = np.unique(np.concatenate([[-1], *(code.ravel() for code in codes)]))
    lattices = [
        (spelled.T * len(runs), np.searchsorted(runs, code))
        for (spelled, _), code in zip(groups, codes, strict=True)
    ]
    lengths = sum(runs >= len(phones) ** power for power in range(_MOST_PHONES))
    weights = np.tile(_WEIGHT_BY_PHONES[lengths] * (runs >= 0), len(letters))
    probabilities = weights.copy()
    for _ in range(_PASSES):
        counts = np.zeros(len(weights))
        for spelled, heard in lattices:
            _count(spelled, heard, probabilities, counts)
        probabilities = weights * (counts / counts.max() + 1e-12)

    cuts = [_best_cuts(spelled, heard, probabilities) for spelled, heard in lattices]
    used = np.unique(np.concatenate([cut.ravel() for cut in cuts]))
    graphones = []
    for number in used.tolist():
        code, run = int(runs[number % len(runs)]), []
        while code:
            code, phone = divmod(code, len(phones))
            run.append(phones[phone])
        graphones.append((letters[number // len(runs)], tuple(run)))
    rows = [np.pad(np.searchsorted(used, cut) + 1, ((0, 0), (0, 1))).ravel() for cut in cuts]
    return graphones, np.concatenate(rows).astype(np.int32)


def _run_codes(sounds: _Array, base: int) -> _Array:
    """Return (run lengths, starts, entries): the code of each run of (entries, phones)."""
    count = sounds.shape[1]
    codes = np.full((_MOST_PHONES + 1, count + 1, len(sounds)), -1)
    codes[0] = 0
    for length in range(1, min(_MOST_PHONES, count) + 1):
        starts = slice(count + 1 - length)
        codes[length, starts] = codes[length - 1, starts] + sounds.T[length - 1 :] * base ** (
            length - 1
        )
    return codes


def _arrivals(before: _Array, arcs: _Array) -> _Array:
    """Return (run lengths, ends, entries): each arc's probability times that of its start."""
    flows = np.zeros(arcs.shape)
    for length in range(min(len(arcs), len(before))):
        flows[length, length:] = (before * arcs[length])[: len(before) - length]
    return flows


def _count(spelled: _Array, heard: _Array, probabilities: _Array, counts: _Array) -> None:
    reach = np.zeros(heard.shape[1:])
    reach[0] = 1
    steps = []
    for letter in spelled:
        flows = _arrivals(reach, probabilities[letter + heard])
        reach = flows.sum(axis=0)
        steps.append(flows / (reach + 1e-300))
        reach /= reach.max(axis=0) + 1e-300
    share = np.zeros(heard.shape[1:])
    share[-1] = 1
    for letter, flows in zip(spelled[::-1], steps[::-1], strict=True):
        arriving, share = flows * share, np.zeros(share.shape)
        for length in range(min(len(heard), len(share))):
            starts = slice(len(share) - length)
            share[starts] += arriving[length, length:]
            np.add.at(
                counts, (letter + heard[length, starts]).ravel(), arriving[length, length:].ravel()
            )


def _best_cuts(spelled: _Array, heard: _Array, probabilities: _Array) -> _Array:
    """Return (entries, letters): the graphones on each entry's best path."""
    reach = np.zeros(heard.shape[1:])
    reach[0] = 1
    choices = []
    for letter in spelled:
        flows = _arrivals(reach, probabilities[letter + heard])
        # Rounding must not decide between equal cuts, or "ll" would be cut in two ways.
        choices.append((flows >= flows.max(axis=0) * (1 - 1e-9)).argmax(axis=0))
        reach = flows.max(axis=0)
        reach /= reach.max(axis=0) + 1e-300
    entries = np.arange(heard.shape[2])
    position, cuts = np.full(len(entries), heard.shape[1] - 1), []
    for letter, choice in zip(spelled[::-1], choices[::-1], strict=True):
        length = choice[position, entries]
        position = position - length
        cuts.append(letter + heard[length, position, entries])
    return np.array(cuts[::-1]).T
