"""Finding the groups of letters, such as ch and ng', that may stand for one sound."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise

import regex
from anyascii import anyascii

from voicewright.language.proposal.sounds import USUAL_GROUPS
from voicewright.language.proposal.survey import letters_in

_MIN_WORDS, _MIN_PAIRS = 2, 5
_MOSTLY = 0.8
# These are seldom two sounds in a row. The others are taken only if they can start a word.
_SELDOM_CLUSTERS = {"ch", "sh", "zh", "th", "dh", "gh", "kh", "ph", "tsh", "qu"}
_IF_INITIAL = set("ny ng gb kp ts dz dj tz pf bv sz cz nh lh tł".split())
_BEFORE_APOSTROPHE = regex.compile(r"(ng|ch|ts|tz|t[lł]|\p{L})'(?=\p{L})")
_EJECTIVES = {"p", "t", "k", "q", "ch", "ts", "tz", "tl", "tł", "b"}


def is_vowel_letter(letter: str) -> bool:
    return anyascii(letter).lower()[:1] in set("aeiou")


def letter_groups(words: Collection[str], known: Iterable[str] = ()) -> dict[str, bool]:
    """Return the possible groups in distinct `words`, each with whether it is likely.

    `known` is the language's alphabet, if one is published.
    """
    text = f" {' '.join(words)} "
    groups = {}
    for group in USUAL_GROUPS:
        count = text.count(group)
        if count >= _MIN_WORDS or (count and len(words) < 200):
            is_initial = group in _IF_INITIAL and f" {group}" in text
            groups[group] = group in _SELDOM_CLUSTERS or is_initial
    groups |= _bound_pairs(words) | _with_apostrophe(text)
    return groups | {x: True for x in known if len(letters_in(x)) > 1 and x in text}


def _bound_pairs(words: Iterable[str]) -> dict[str, bool]:
    """Find doubled letters, and consonants that hardly occur without one neighbour."""
    singles: Counter[str] = Counter()
    pairs: Counter[tuple[str, str]] = Counter()
    for letters in map(letters_in, words):
        singles.update(letters)
        pairs.update(pairwise(letters))
    found: dict[str, bool] = {}
    for (first, second), count in pairs.items():
        if not (first + second).isalpha() or not (first + second).islower():
            continue
        are_consonants = not is_vowel_letter(first) and not is_vowel_letter(second)
        is_common = count >= _MIN_PAIRS
        if first == second and (is_common or not are_consonants) and count >= 0.02 * singles[first]:
            found.setdefault(first + second, False)
        elif are_consonants and is_common and count >= 0.9 * min(singles[first], singles[second]):
            found[first + second] = True
    return found


def _with_apostrophe(text: str) -> dict[str, bool]:
    """An apostrophe may be part of ng' or of an ejective, a glottal stop, or only an elision."""
    before = Counter(_BEFORE_APOSTROPHE.findall(text))
    # At the end of a word it may be a glottal stop too, unless it closes a quotation.
    finals = filter(is_vowel_letter, regex.findall(r"(?<=\p{L}{2})\p{L}(?=' )", text))
    before.update(list(finals)[text.count(" '") :])
    elisions = len(regex.findall(r"(?<= )\p{L}{1,2}'(?= )", text))
    total = before.total() + elisions
    after_vowel = sum(count for letter, count in before.items() if is_vowel_letter(letter))
    ejectives = [letter for letter in before if letter in _EJECTIVES]
    groups = {"ng'": before["ng"] >= total / 3} if "ng" in before else {}
    if len(ejectives) > 1:
        is_likely = sum(before[letter] for letter in ejectives) + after_vowel >= _MOSTLY * total
        groups |= {f"{letter}'": is_likely for letter in ejectives}
    if "'" in text:
        possessives = len(regex.findall(r"[aeiou]'s ", text))
        groups["'"] = after_vowel - possessives >= max(total / 3, _MIN_WORDS)
    return groups
