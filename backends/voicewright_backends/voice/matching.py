"""Matching decision-tree questions against full-context labels, with HTS's wildcards."""

import fnmatch
import re
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from voicewright_backends.contracts import Array, Question

# A label is wrapped in this sentinel, so that anchored patterns become plain substrings.
_EDGE = "\n"
# Labels are searched this many at a time, which is a whole number of 64-bit words.
_BLOCK = 2048


def _literal(pattern: str) -> str | None:
    """Return the substring of a sentinel-wrapped label that is equivalent to `pattern`, if any."""
    core = pattern.strip("*")
    if not core or "*" in core or "?" in core:
        return None
    return _EDGE * (pattern[0] != "*") + core + _EDGE * (pattern[-1] != "*")


def matcher(question: Question) -> Callable[[str], bool]:
    """Return a function that answers `question` about one label."""
    literals = [text for text in map(_literal, question.patterns) if text is not None]
    expressions = [
        re.compile(fnmatch.translate(pattern.replace("[", "[[]")))
        for pattern in question.patterns
        if _literal(pattern) is None
    ]

    def answer(label: str) -> bool:
        edged = _EDGE + label + _EDGE
        has_literal = any(text in edged for text in literals)
        return has_literal or any(expression.fullmatch(label) for expression in expressions)

    return answer


def lazy_answers(questions: Sequence[Question]) -> Callable[[str], Callable[[int], bool]]:
    """Return `f` such that `f(label)(question_index)` is the answer, found on demand and cached."""
    compiled = cache(lambda number: matcher(questions[number]))
    return lambda label: cache(lambda number: compiled(number)(label))


def answer_all(questions: Sequence[Question], labels: Sequence[str]) -> Array:
    """Return (labels, questions) booleans."""
    return QuestionMatcher(questions).answers(labels)


def unpack_bits(bits: Array, count: int) -> Array:
    """Turn (rows, words) bits, one for each of `count` labels, into (labels, rows) booleans."""
    return np.unpackbits(bits.view(np.uint8), axis=1, count=count).view(np.bool_).T


class QuestionMatcher:
    """Matches all questions against many labels at once. A trie finds all literals in one pass.

    The distinct patterns are numbered from 1, and 0 is one that never matches. Question `q` has
    those in `members[first[q]:first[q + 1]]`. Bits are (rows, words), as `unpack_bits` reads them.
    """

    def __init__(self, questions: Sequence[Question]) -> None:
        numbers: dict[str, int] = {}
        members = [
            [numbers.setdefault(p, len(numbers) + 1) for p in dict.fromkeys(q.patterns)] or [0]
            for q in questions
        ]
        self.members = np.array([number for group in members for number in group], np.int64)
        self.first = np.cumsum([0, *map(len, members)])
        self._wildcards = {
            number: matcher(Question("", (pattern,)))
            for pattern, number in numbers.items()
            if _literal(pattern) is None
        }
        # Node 0 is the dead end and node 1 the root. Patterns such as *a and **a end at one node.
        branches: dict[tuple[int, int], int] = {}
        self._ends = np.zeros(len(numbers) + 1, np.int64)
        for pattern, number in numbers.items():
            node = 1
            for byte in (_literal(pattern) or "").encode():
                node = branches.setdefault((node, byte), len(branches) + 2)
            self._ends[number] = node
        self._trie = np.zeros((len(branches) + 2, 256), np.int32)
        for transition, node in branches.items():
            self._trie[transition] = node

    def answers(self, labels: Sequence[str]) -> Array:
        """Return (labels, questions) booleans."""
        return unpack_bits(self.answer_bits(self.matches(labels)), len(labels))

    def matches(self, labels: Sequence[str]) -> Array:
        """Return, as bits, the labels that each pattern matches."""
        starts = range(0, max(len(labels), 1), _BLOCK)
        return np.hstack([self._search(labels[start : start + _BLOCK]) for start in starts])

    def answer_bits(self, matches: Array) -> Array:
        """Return, as bits, the labels that answer yes to each question."""
        blocks = np.array_split(matches, matches.shape[1] * 64 // _BLOCK + 1, axis=1)
        return np.hstack([np.bitwise_or.reduceat(b[self.members], self.first[:-1]) for b in blocks])

    def _search(self, labels: Sequence[str]) -> Array:
        # No UTF-8 holds the byte FF, so it ends every search at the end of its label.
        edged = [f"{_EDGE}{label}{_EDGE}".encode() + b"\xff" for label in labels]
        text = np.frombuffer(b"".join(edged), np.uint8)
        owners = np.repeat(np.arange(len(labels), dtype=np.int32), [len(label) for label in edged])
        reached = np.zeros((len(self._trie), (len(labels) + 63) // 64 * 64), np.bool_)
        positions = np.flatnonzero(self._trie[1].take(text))
        nodes = self._trie[1].take(text.take(positions))
        while len(positions):
            reached[nodes, owners.take(positions)] = True
            positions += 1
            nodes = self._trie.take(256 * nodes + text.take(positions))
            alive = np.flatnonzero(nodes)
            positions, nodes = positions.take(alive), nodes.take(alive)
        matched = reached[self._ends]
        for number, answer in self._wildcards.items():
            matched[number, : len(labels)] = list(map(answer, labels))
        return np.packbits(matched, axis=1).view(np.uint64)
