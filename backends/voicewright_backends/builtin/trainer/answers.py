"""Every item's answer to every question, in the form that clustering reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array, Question
from voicewright_backends.voice.matching import Questioner, unpacked

_BLOCK_WORDS = 32


@dataclass(frozen=True)
class Answers:
    """An atom is a set of items, such as the labels that match one pattern.

    Those that say yes to question `q` are in the atoms `members[first_member[q]:first_member[q +
    1]]`, and none is in two of them. Item `i` is in `atoms[first_atom[i]:first_atom[i + 1]]`.
    `bits` holds the answers themselves, a row for each question, as `Questioner` packs them.
    """

    bits: Array
    atom_count: int
    first_member: Array
    members: Array
    first_atom: Array
    atoms: Array

    @classmethod
    def of(cls, matrix: Array) -> Self:
        """Take (items, questions) booleans. Each question is an atom."""
        padded = np.pad(matrix.T, ((0, 0), (0, -len(matrix) % 64)))
        bits = np.ascontiguousarray(np.packbits(padded, axis=1)).view(np.uint64)
        return cls._made(bits, bits, [np.array([n]) for n in range(len(bits))], len(matrix))

    @classmethod
    def asking(cls, questions: Sequence[Question], labels: Sequence[str]) -> Self:
        """The patterns are the atoms. A question whose patterns overlap is an atom by itself."""
        questioner = Questioner(questions)
        matches = questioner.matches(labels)
        bits = questioner.agreeing(matches)
        matched, agreed = (np.bitwise_count(rows).sum(axis=1) for rows in (matches, bits))
        members = np.split(questioner.members, questioner.first[1:])[:-1]
        overlapping = [q for q, some in enumerate(members) if matched[some].sum() != agreed[q]]
        members = [some[matched[some] > 0] for some in members]
        for atom, question in enumerate(overlapping, start=len(matches)):
            members[question] = np.array([atom])
        return cls._made(bits, np.vstack([matches, bits[overlapping]]), members, len(labels))

    @classmethod
    def _made(cls, bits: Array, atom_bits: Array, members: Sequence[Array], count: int) -> Self:
        atoms, sizes = [], []
        for word in range(0, atom_bits.shape[1], _BLOCK_WORDS):
            block = np.ascontiguousarray(atom_bits[:, word : word + _BLOCK_WORDS])
            inside = np.ascontiguousarray(unpacked(block, 64 * block.shape[1]))
            items, found = np.divmod(np.flatnonzero(inside), max(len(block), 1))
            atoms.append(found.astype(np.int32))
            sizes.append(np.bincount(items, minlength=len(inside)))
        return cls(
            bits,
            len(atom_bits),
            np.cumsum([0, *map(len, members)]),
            np.concatenate([np.zeros(0, np.int64), *members]),
            np.append(0, np.cumsum(np.concatenate(sizes)[:count])),
            np.concatenate(atoms),
        )

    def of_items(self, questions: Array | int, items: Array) -> Array:
        """Return each item's answer to one question, or to its own among `questions`."""
        return np.asarray(
            self.bits.view(np.uint8)[questions, items >> 3] & (128 >> (items & 7)) > 0
        )

    def leaves(self, nodes: Array) -> Array:
        """Return the leaf that each item reaches in a tree laid out as in `Tree`."""
        places = np.full(len(self.first_atom) - 1, 0 if len(nodes) else -1)
        items = np.flatnonzero(places >= 0)
        while len(items):
            at = places[items]
            places[items] = nodes[at, 1 + self.of_items(nodes[at, 0], items)]
            items = items[places[items] >= 0]
        return ~places
