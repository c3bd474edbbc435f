"""Analogy between words: how a part changes in a longer number, and which example to follow."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from difflib import SequenceMatcher
from typing import NamedTuple, Protocol, Self

import regex

_SEPARATORS = " -"
# A word is recognised in a longer number if this share of its letters is there.
_RECOGNISED = 0.5


class Pattern(Hashable, Protocol):
    def apply(self, *parts: str) -> str | None:
        """Return what the pattern makes of these parts, or None if it does not fit them."""

    def frame(self) -> Self:
        """Return the pattern with the words that it adds, but without its changes to the parts."""


class Edit(NamedTuple):
    """A change at the ends of a text. "eins" becomes "einund" if "s" is cut and "und" added."""

    cut_start: str = ""
    before: str = ""
    cut_end: str = ""
    after: str = ""

    def apply(self, *parts: str) -> str | None:
        (text,) = parts
        start, end = len(self.cut_start), len(text) - len(self.cut_end)
        if start < end and text.startswith(self.cut_start) and text.endswith(self.cut_end):
            return self.before + text[start:end] + self.after
        return None

    def frame(self) -> "Edit":
        before = regex.sub(r"[^ -]*$", "", self.before) if self.cut_start else self.before
        after = regex.sub(r"^[^ -]*", "", self.after) if self.cut_end else self.after
        return Edit(before=before, after=after)


class Replacement(NamedTuple):
    """Another word altogether, as Thai has for the "one" of twenty-one."""

    old: str
    new: str

    def apply(self, *parts: str) -> str | None:
        return self.new if parts == (self.old,) else None

    def frame(self) -> "Replacement":
        return self


class Sum(NamedTuple):
    """How a round number, the head, is joined to the rest. A joiner belongs to the rest."""

    head: Edit | Replacement
    rest: Edit | Replacement
    rest_first: bool

    def apply(self, *parts: str) -> str | None:
        head, rest = self.head.apply(parts[0]), self.rest.apply(parts[1])
        if head is None or rest is None:
            return None
        return rest + head if self.rest_first else head + rest

    def frame(self) -> "Sum":
        return Sum(self.head.frame(), self.rest.frame(), self.rest_first)


class _Span(NamedTuple):
    """Where a part is in a text, and what of the part is missing there."""

    start: int
    end: int
    cut_start: str
    cut_end: str

    def edit(self, text: str, start: int, end: int) -> Edit:
        return Edit(self.cut_start, text[start : self.start], self.cut_end, text[self.end : end])


def _find(part: str, text: str, start: int, end: int, share: float) -> _Span | None:
    whole = rf"(?<![^ -]){regex.escape(part)}(?![^ -])"
    if word := regex.search(whole, text[start:end]):
        return _Span(start + word.start(), start + word.end(), "", "")
    matcher = SequenceMatcher(None, part, text, autojunk=False)
    offset, position, size = matcher.find_longest_match(0, len(part), start, end)
    if size < max(share * len(part), min(2, len(part))):
        return None
    return _Span(position, position + size, part[:offset], part[offset + size :])


def find_edit(part: str, text: str) -> Edit | None:
    span = _find(part, text, 0, len(text), _RECOGNISED)
    return span.edit(text, 0, len(text)) if span else None


def find_sum(head: str, rest: str, text: str, share: float = _RECOGNISED) -> Sum | None:
    """Find both parts in `text`, side by side in either order."""
    pairs = []
    for one, other in ((head, rest), (rest, head)):
        if found := _find(one, text, 0, len(text), share):
            for start, end in ((found.end, len(text)), (0, found.start)):
                if beside := _find(other, text, start, end, share):
                    pairs.append((found, beside) if one is head else (beside, found))
    if not pairs:
        return None
    at_head, at_rest = max(pairs, key=lambda pair: sum(span.end - span.start for span in pair))
    # Letters between the two belong to the head if they are part of its word.
    if at_head.start < at_rest.start:
        gap = range(at_head.end, at_rest.start)
        cut = next((i for i in gap if text[i] in _SEPARATORS), None)
        cut = cut or (gap.stop if at_head.cut_end else gap.start)
        return Sum(at_head.edit(text, 0, cut), at_rest.edit(text, cut, len(text)), False)
    gap = range(at_rest.end, at_head.start)
    cut = next((i + 1 for i in reversed(gap) if text[i] in _SEPARATORS), None)
    cut = cut or (gap.start if at_head.cut_start else gap.stop)
    return Sum(at_head.edit(text, cut, len(text)), at_rest.edit(text, 0, cut), True)


def find_replacement(head: str, rest: str, text: str) -> Sum | None:
    """Take what is beside an unchanged head to be the rest."""
    for rest_first, other in ((False, text.removeprefix(head)), (True, text.removesuffix(head))):
        if other and other != text:
            return Sum(Edit(), Replacement(rest, other), rest_first)
    return None


def find_teen(ten: str, unit: str, text: str) -> Sum | None:
    """Take what is beside an unchanged unit to be the ten, as "belas" is in "dua belas"."""
    found = find_replacement(unit, ten, text)
    return found and Sum(found.rest, found.head, not found.rest_first)


class Analogy:
    """Predicts a text from its parts by the examples that share a feature with it.

    Of the groups of examples that have one feature and follow one pattern, the largest decides.
    A group that departs from the commonest pattern counts for more, since chance explains it less.
    """

    def __init__(self, default: Pattern | None = None) -> None:
        self._examples: list[tuple[tuple[str, ...], str]] = []
        self._groups: dict[Hashable, set[int]] = defaultdict(set)
        self._explains: dict[Pattern, set[int]] = {} if default is None else {default: set()}

    def __bool__(self) -> bool:
        return bool(self._examples)

    def add(self, features: Iterable[Hashable], parts: tuple[str, ...], pattern: Pattern) -> None:
        for feature in features:
            self._groups[feature].add(len(self._examples))
        self._examples.append((parts, pattern.apply(*parts) or ""))
        self._explains = {
            known: {
                n for n, (given, text) in enumerate(self._examples) if known.apply(*given) == text
            }
            for known in (*self._explains, pattern.frame(), pattern)
        }

    def predict(self, features: Iterable[Hashable], *parts: str) -> str | None:
        results = {known: text for known in self._explains if (text := known.apply(*parts))}
        if not results:
            return None
        ranked = sorted(results, key=lambda known: len(self._explains[known]), reverse=True)
        usable = set().union(*(self._explains[known] for known in ranked))
        best, best_weight = ranked[0], 0
        for feature in features:
            group = self._groups.get(feature, set()) & usable
            pattern = next((known for known in ranked if group <= self._explains[known]), None)
            weight = len(group) if pattern == ranked[0] else 2 * len(group) - 1
            if pattern is not None and weight > best_weight:
                best, best_weight = pattern, weight
        return results[best]
