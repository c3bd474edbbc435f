"""Spelling as a table from letters, or runs of letters, to phones."""

from collections.abc import Collection, Mapping

# One IPA letter with its diacritics, and any letter that is tied to it.
_DIACRITICS = r"(?:(?![ˈˌ\u0361\u035cᵐᵑⁿ])[\p{M}\p{Lm}˞:'])*"
SEGMENT = rf"[ᵐᵑⁿ]?\S{_DIACRITICS}(?:[\u0361\u035c]\S{_DIACRITICS})?"


def longest_match(word: str, pieces: Collection[str]) -> tuple[str, ...]:
    """Split `word` into `pieces` by longest match with backtracking. Return () if impossible."""
    longest = max(map(len, pieces), default=0)
    sizes = {len(word): 0}
    for start in range(len(word) - 1, -1, -1):
        for size in range(longest, 0, -1):
            if start + size in sizes and word[start : start + size] in pieces:
                sizes[start] = size
                break
    parts, start = [], 0
    while sizes.get(start):
        parts.append(word[start : start + sizes[start]])
        start += sizes[start]
    return tuple(parts)


def read_by_table(word: str, letters: Mapping[str, str]) -> list[str]:
    """Return the symbols of `word`, or none if the table lacks one of its letters."""
    pieces = longest_match(word, letters) or longest_match(word.lower(), letters)
    pieces = pieces or longest_match(word.lower().replace("'", ""), letters)
    return [symbol for piece in pieces for symbol in letters[piece].split()]
