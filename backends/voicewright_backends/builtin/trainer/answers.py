"""A sparse index of which items (labels or utterances) answer yes to which questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array, Question
from voicewright_backends.voice.matching import QuestionMatcher, unpack_bits

_BLOCK_WORDS = 32


@dataclass(frozen=True)
class Answers:
    """The answers, factored into atoms: sets of items, such as the labels that match one pattern.

    Question `q` is the disjoint union of the atoms `members[first_member[q]:first_member[q + 1]]`.
    Item `i` is in `atoms[first_atom[i]:first_atom[i + 1]]`. `bits` holds the answers themselves,
    a row for each question, as `QuestionMatcher` packs them.
    """

    bits: Array
    atom_count: int
    first_member: Array
    members: Array
    first_atom: Array
    atoms: Array

    @classmethod
    def of(cls, matrix: Array) -> Self:
        """Index an (items, questions) boolean matrix, with one atom for each question."""
        padded = np.pad(matrix.T, ((0, 0), (0, -len(matrix) % 64)))
        bits = np.ascontiguousarray(np.packbits(padded, axis=1)).view(np.uint64)
        return cls._build(bits, bits, [np.array([n]) for n in range(len(bits))], len(matrix))

    @classmethod
    def for_labels(cls, questions: Sequence[Question], labels: Sequence[str]) -> Self:
        """Index `labels` with one atom per pattern, or per question where its patterns overlap."""
        matcher = QuestionMatcher(questions)
        matches = matcher.matches(labels)
        bits = matcher.answer_bits(matches)
        matched, yeses = (np.bitwise_count(rows).sum(axis=1) for rows in (matches, bits))
        members = np.split(matcher.members, matcher.first[1:])[:-1]
        overlapping = [q for q, own in enumerate(members) if matched[own].sum() != yeses[q]]
        members = [own[matched[own] > 0] for own in members]
        for atom, question in enumerate(overlapping, start=len(matches)):
            members[question] = np.array([atom])
        return cls._build(bits, np.vstack([matches, bits[overlapping]]), members, len(labels))

    @classmethod
    def _build(cls, bits: Array, atom_bits: Array, members: Sequence[Array], count: int) -> Self:
        atoms, sizes = [], []
        for word in range(0, atom_bits.shape[1], _BLOCK_WORDS):
            block = np.ascontiguousarray(atom_bits[:, word : word + _BLOCK_WORDS])
            inside = np.ascontiguousarray(unpack_bits(block, 64 * block.shape[1]))
            items, block_atoms = np.divmod(np.flatnonzero(inside), max(len(block), 1))
            atoms.append(block_atoms.astype(np.int32))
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
        packed = self.bits.view(np.uint8)[questions, items >> 3]
        return np.asarray(packed & (128 >> (items & 7)) > 0)

    def leaves(self, nodes: Array) -> Array:
        """Return the leaf that each item reaches in a tree laid out as in `Tree`."""
        current = np.full(len(self.first_atom) - 1, 0 if len(nodes) else -1)
        items = np.flatnonzero(current >= 0)
        while len(items):
            at = current[items]
            current[items] = nodes[at, 1 + self.of_items(nodes[at, 0], items)]
            items = items[current[items] >= 0]
        return ~current
