"""Finding the words of a script that has no spaces, such as Thai, by the lexicon."""

from collections.abc import Callable
from itertools import pairwise

import regex

UNSPACED = r"[\p{Line_Break=SA}\p{Han}\p{Hiragana}\p{Katakana}]"
_HAS_UNSPACED = regex.compile(UNSPACED)
# A word never starts with a vowel that follows its consonant, or inside a stack of consonants.
_CLUSTER = regex.compile(
    r"\p{Logical_Order_Exception}*.(?:\p{InSC=Invisible_Stacker}.|[\p{M}ะาำๅະາຳຽ]|.[์໌်])*"
)
_MAX_WORD_CLUSTERS = 12


def split_by_lexicon(run: str, is_listed: Callable[[str], bool]) -> list[str]:
    """Leave as little of `run` unlisted as possible, in as few words as possible. What lies
    between listed words is one word."""
    if not _HAS_UNSPACED.search(run) or is_listed(run):
        return [run]
    cuts = [0, *(cluster.end() for cluster in _CLUSTER.finditer(run))]
    # For each cut: the unlisted clusters and the words after it, the next cut, and whether the
    # stretch up to that one is listed.
    best = {len(cuts) - 1: (0, 0, 0, True)}
    for start in range(len(cuts) - 2, -1, -1):
        unlisted, words, _, is_word = best[start + 1]
        choices = [(unlisted + 1, words + is_word, -start - 1, False)]
        for end in range(start + 1, min(start + _MAX_WORD_CLUSTERS + 1, len(cuts))):
            if is_listed(run[cuts[start] : cuts[end]]):
                choices.append((best[end][0], best[end][1] + 1, -end, True))
        best[start] = min(choices)
    edges, at = [0], 0
    while at < len(cuts) - 1:
        is_word, at = best[at][3], -best[at][2]
        edges += [cuts[at]] if is_word or best[at][3] else []
    return [run[start:end] for start, end in pairwise(edges)]
