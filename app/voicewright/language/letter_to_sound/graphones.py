"""Aligning lexicon entries into graphones: a letter paired with the phones that it stands for."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from voicewright_backends.contracts import Array

Graphone = tuple[str, tuple[str, ...]]

_MAX_PHONES = 3
_EM_PASSES = 6
# EM favours few long graphones, which generalise badly, so longer ones are penalised.
_WEIGHT_BY_PHONES = np.array([0.5, 1.0, 0.2, 0.005])


def align_graphones(entries: Sequence[tuple[str, Sequence[str]]]) -> tuple[list[Graphone], Array]:
    """Return the graphones, and all entries in one array of graphone numbers. 0 ends an entry.

    Expectation-maximisation (EM) estimates each graphone's probability, and the Viterbi alignment
    is kept. Entries with equal numbers of letters and phones are processed together as arrays.
    """
    letters = sorted({letter for word, _ in entries for letter in word})
    phones = ["", *sorted({phone for _, sounds in entries for phone in sounds})]
    letter_ids = {letter: index for index, letter in enumerate(letters)}
    phone_ids = {phone: index for index, phone in enumerate(phones)}
    shapes: defaultdict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for word, sounds in entries:
        if 0 < len(sounds) <= _MAX_PHONES * len(word):
            row = [letter_ids[letter] for letter in word] + [phone_ids[phone] for phone in sounds]
            shapes[len(word), len(sounds)].append(row)
    if not shapes:
        return [], np.zeros(0, np.int32)

    # A run of phones is coded as a number in base len(phones); 0 is empty, and -1 is impossible.
    groups = [np.hsplit(np.array(rows), [size]) for (size, _), rows in sorted(shapes.items())]
    codes = [_run_codes(sounds, len(phones)) for _, sounds in groups]
    runs = np.unique(np.concatenate([[-1], *(code.ravel() for code in codes)]))
    lattices = [
        (offsets.T * len(runs), np.searchsorted(runs, code))
        for (offsets, _), code in zip(groups, codes, strict=True)
    ]
    lengths = sum(runs >= len(phones) ** power for power in range(_MAX_PHONES))
    weights = np.tile(_WEIGHT_BY_PHONES[lengths] * (runs >= 0), len(letters))
    probabilities = weights.copy()
    for _ in range(_EM_PASSES):
        counts = np.zeros(len(weights))
        for offsets, run_ids in lattices:
            _accumulate_counts(offsets, run_ids, probabilities, counts)
        probabilities = weights * (counts / counts.max() + 1e-12)

    paths = [_viterbi(offsets, run_ids, probabilities) for offsets, run_ids in lattices]
    used = np.unique(np.concatenate([path.ravel() for path in paths]))
    graphones = []
    for number in used.tolist():
        code, run = int(runs[number % len(runs)]), []
        while code:
            code, phone = divmod(code, len(phones))
            run.append(phones[phone])
        graphones.append((letters[number // len(runs)], tuple(run)))
    rows = [np.pad(np.searchsorted(used, path) + 1, ((0, 0), (0, 1))).ravel() for path in paths]
    return graphones, np.concatenate(rows).astype(np.int32)


def _run_codes(sounds: Array, base: int) -> Array:
    """Return (run lengths, starts, entries): the code of each run of (entries, phones)."""
    count = sounds.shape[1]
    codes = np.full((_MAX_PHONES + 1, count + 1, len(sounds)), -1)
    codes[0] = 0
    for length in range(1, min(_MAX_PHONES, count) + 1):
        starts = slice(count + 1 - length)
        last_digit = sounds.T[length - 1 :] * base ** (length - 1)
        codes[length, starts] = codes[length - 1, starts] + last_digit
    return codes


def _arrivals(before: Array, arcs: Array) -> Array:
    """Return (run lengths, ends, entries): each arc's probability times that of its start."""
    flows = np.zeros(arcs.shape)
    for length in range(min(len(arcs), len(before))):
        flows[length, length:] = (before * arcs[length])[: len(before) - length]
    return flows


def _accumulate_counts(offsets: Array, run_ids: Array, probabilities: Array, counts: Array) -> None:
    """Add each graphone's expected count to `counts`, by the forward-backward algorithm."""
    forward = np.zeros(run_ids.shape[1:])
    forward[0] = 1
    steps = []
    for letter in offsets:
        flows = _arrivals(forward, probabilities[letter + run_ids])
        forward = flows.sum(axis=0)
        steps.append(flows / (forward + 1e-300))
        forward /= forward.max(axis=0) + 1e-300
    posterior = np.zeros(run_ids.shape[1:])
    posterior[-1] = 1
    for letter, flows in zip(offsets[::-1], steps[::-1], strict=True):
        arriving, posterior = flows * posterior, np.zeros(posterior.shape)
        for length in range(min(len(run_ids), len(posterior))):
            starts = slice(len(posterior) - length)
            occupancy = arriving[length, length:]
            posterior[starts] += occupancy
            np.add.at(counts, (letter + run_ids[length, starts]).ravel(), occupancy.ravel())


def _viterbi(offsets: Array, run_ids: Array, probabilities: Array) -> Array:
    """Return (entries, letters): the graphones on each entry's best path."""
    forward = np.zeros(run_ids.shape[1:])
    forward[0] = 1
    choices = []
    for letter in offsets:
        flows = _arrivals(forward, probabilities[letter + run_ids])
        # Rounding must not decide between equal paths, or "ll" would be aligned in two ways.
        choices.append((flows >= flows.max(axis=0) * (1 - 1e-9)).argmax(axis=0))
        forward = flows.max(axis=0)
        forward /= forward.max(axis=0) + 1e-300
    entries = np.arange(run_ids.shape[2])
    position, paths = np.full(len(entries), run_ids.shape[1] - 1), []
    for letter, choice in zip(offsets[::-1], choices[::-1], strict=True):
        length = choice[position, entries]
        position = position - length
        paths.append(letter + run_ids[length, position, entries])
    return np.array(paths[::-1]).T
