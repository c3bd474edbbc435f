"""Parsing HTS decision trees and PDFs, as HHEd writes them and an `.htsvoice` holds them.

Malformed input raises ValueError, with words that can follow "It cannot be read because".
"""

import re
from collections.abc import Iterator

import numpy as np

from voicewright_backends.contracts import Array, Question
from voicewright_backends.voice.trees import Tree

# The leading space stops at the line's end, or a run of blank lines would be read once for each.
_QUESTION = re.compile(r"^[^\S\n]*+QS\s++(\S++)\s++\{(.*)\}[^\S\n]*+$", re.MULTILINE)
_TREE_HEAD = re.compile(r"^[^\S\n]*+\S*\[(\d++)\][^\S\n]*+$", re.MULTILINE)


def patterns_in(text: str) -> tuple[str, ...]:
    return tuple(quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,"]+)', text))


def read_trees(
    text: str, pdfs: bytes, *, count: int, dims: int, voicing: bool, questions: list[Question]
) -> tuple[Tree, ...]:
    """Return a stream's `count` trees, and add the questions that they ask to `questions`."""
    numbers: dict[str, int] = {}
    for name, patterns in _QUESTION.findall(text):
        if numbers.setdefault(name.strip('"'), len(questions)) == len(questions):
            questions.append(Question(name.strip('"'), patterns_in(patterns)))
    parts = _TREE_HEAD.split(_QUESTION.sub("", text))[1:]
    # Without trees, each state has its first leaf.
    bodies = parts[1::2] or ["leaf_1"] * count
    if parts and list(map(int, parts[::2])) != list(range(2, count + 2)):
        raise ValueError("it does not have one tree for each state")
    tables = _tables(pdfs, count, 2 * dims + voicing)
    trees = []
    for body, table in zip(bodies, tables, strict=True):
        words = body.split()
        if len(words) == 1:
            nodes, rows = np.zeros((0, 3), np.int32), table[[_leaf(words[0], len(table))]]
        else:
            nodes, rows = _nodes(words, numbers, len(table)), table
        voiced = rows[:, -1] if voicing else np.ones(len(rows), np.float32)
        trees.append(Tree(nodes, rows[:, :dims], rows[:, dims : 2 * dims], voiced))
    return tuple(trees)


def _tables(pdfs: bytes, count: int, width: int) -> Iterator[Array]:
    leaves = np.frombuffer(pdfs[: min(4 * count, len(pdfs) // 4 * 4)], "<u4").astype(np.int64)
    if len(pdfs) != 4 * (count + width * int(leaves.sum())) or not leaves.all():
        raise ValueError("its Gaussians are not the size that it states")
    rows = np.frombuffer(pdfs, "<f4", offset=4 * count).reshape(-1, width)
    if not np.isfinite(rows).all():
        raise ValueError("some of its Gaussians are not numbers")
    return iter(np.split(rows, np.cumsum(leaves)[:-1]))


def _nodes(words: list[str], questions: dict[str, int], leaves: int) -> Array:
    """Return nodes laid out as in `Tree`. A child must follow its parent, so none can cycle."""
    if (words[:1], words[-1:], len(words) % 4) != (["{"], ["}"], 2):
        raise ValueError("one of its trees is cut short")
    rows = [words[first : first + 4] for first in range(1, len(words) - 1, 4)]
    row_of = {row[0]: index for index, row in enumerate(rows)}
    nodes = []
    for index, (_, name, *children) in enumerate(rows):
        if name.strip('"') not in questions:
            raise ValueError(f"one of its trees asks {name}, which is not defined")
        no, yes = (row_of[c] if row_of.get(c, -1) > index else ~_leaf(c, leaves) for c in children)
        nodes.append([questions[name.strip('"')], no, yes])
    return np.array(nodes, np.int32).reshape(-1, 3)


def _leaf(word: str, leaves: int) -> int:
    """Return the 0-based index of a leaf, whose name ends in its 1-based number."""
    number = re.search(r'(\d+)"?$', word)
    if not number or re.fullmatch(r"-?\d+", word) or not 1 <= int(number[1]) <= leaves:
        raise ValueError(f"one of its trees leads to {word}, which is not there")
    return int(number[1]) - 1
