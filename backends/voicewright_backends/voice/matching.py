"""Asking questions of labels, with the wildcards that HTS and hts_engine use."""

import re
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from voicewright_backends.contracts import Array, Question
from voicewright_backends.kernel import kernel

# A label is searched between two of these, so a pattern's start and end are ordinary characters.
_EDGE = "\n"


def _literal(pattern: str) -> str | None:
    """Return the text whose presence in an edged label matches `pattern`, if there is one."""
    core = pattern.strip("*")
    if not core or "*" in core or "?" in core:
        return None
    return _EDGE * (pattern[0] != "*") + core + _EDGE * (pattern[-1] != "*")


def matcher(question: Question) -> Callable[[str], bool]:
    """Return a function that answers `question` about one label."""
    literals = [text for text in map(_literal, question.patterns) if text is not None]
    expressions = [
        re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."))
        for pattern in question.patterns
        if _literal(pattern) is None
    ]

    def answer(label: str) -> bool:
        edged = _EDGE + label + _EDGE
        return any(text in edged for text in literals) or any(
            expression.fullmatch(label) for expression in expressions
        )

    return answer


def asking(questions: Sequence[Question]) -> Callable[[str], Callable[[int], bool]]:
    """Return what makes, for a label, its answer to a question's number. Nothing is asked twice."""
    compiled = cache(lambda number: matcher(questions[number]))
    return lambda label: cache(lambda number: compiled(number)(label))


def answer_all(questions: Sequence[Question], labels: Sequence[str]) -> Array:
    """Return (labels, questions) booleans. All plain patterns are found in one pass by a trie."""
    children: list[dict[int, int]] = [{}]
    askers: list[list[int]] = [[]]
    wild = []
    for index, question in enumerate(questions):
        for text in map(_literal, question.patterns):
            if text is None:
                wild.append(index)
                continue
            node = 0
            for byte in text.encode():
                if byte not in children[node]:
                    children[node][byte] = len(children)
                    children.append({})
                    askers.append([])
                node = children[node][byte]
            askers[node].append(index)
    trie = np.zeros((len(children), 256), np.int32)
    for node, branches in enumerate(children):
        trie[node, list(branches)] = list(branches.values())

    edged = [(_EDGE + label + _EDGE).encode() for label in labels]
    answers = np.zeros((len(labels), len(questions)), np.bool_)
    _search(
        np.frombuffer(b"".join(edged), np.uint8),
        np.cumsum([0, *map(len, edged)]),
        trie,
        np.cumsum([0, *map(len, askers)]),
        np.array([index for found in askers for index in found], np.int64),
        answers,
    )
    for index in set(wild):
        answers[:, index] = list(map(matcher(questions[index]), labels))
    return answers


@kernel
def _search(
    text: Array, starts: Array, trie: Array, first_asker: Array, askers: Array, answers: Array
) -> None:
    for label in range(len(starts) - 1):
        for start in range(starts[label], starts[label + 1]):
            node = 0
            for position in range(start, starts[label + 1]):
                node = trie[node, text[position]]
                if node == 0:
                    break
                for asker in range(first_asker[node], first_asker[node + 1]):
                    answers[label, askers[asker]] = True
