"""Scripture in USFM, as Paratext keeps it: the verses, without markers, notes or headings."""

import re
from typing import NamedTuple

_IS_USFM = re.compile(r"(?m)^[ \t]*+\\(?:c \d|(?:\w++ ++\\)?v \d|toc\d |ip )")
_MARKER = re.compile(r"\\\+?([a-z][a-z0-9-]*+|)(\*?)")
_NUMBER = re.compile(r"\s*+(\d{1,4})\S*+")
# These hold what is not read out, up to their closing marker.
_NOTES = frozenset("f fe ef x ex fig rq ca va vp cat fm".split())
# These start a paragraph of scripture.
_BODY = re.compile(r"(p|m|po|pr|pc|pi|ph|mi|nb|cls|pm[ocr]?|q|q[rcm]|b|d|l[hfi]|lim|tr|esbe)\d?")
# These start a paragraph that is not: identification, titles, headings, introductions and remarks.
_HEADING = re.compile(
    r"(ide?|usfm|sts|rem|restore|h|toca?|mte?|ms|mr|sr?|r|sp|sd|q[ad]|c[lpd]|lit|periph|esb"
    r"|i(mte?|s|p[iqr]?|m[iq]?|q|b|li|ot?|ex?))\d?"
)
# Their attributes follow a bar. Elsewhere a bar is text: some Indian texts use it as a full stop.
_WITH_ATTRIBUTES = re.compile(r"w[agh]?|rb|jmp|k|xt|ref|ts|z.*|.*-[se]")
# A no-break space, an optional line break, and the quotation marks that Paratext's users type.
_SIGNS = {"~": " ", "//": " ", "<<": "“", ">>": "”"}
_SIGN = re.compile("|".join(_SIGNS))
_CELL = re.compile(r"t[hc][rc]?\d.*")


class Verse(NamedTuple):
    chapter: int
    text: str


def is_usfm(text: str) -> bool:
    return bool(_IS_USFM.search(text, 0, 100_000))


def verses(text: str) -> list[Verse]:
    """Return the verses in order. Text before a chapter's first verse counts as one."""
    parts = _MARKER.split(text)
    found: list[tuple[int, list[str]]] = [(0, [])]
    chapter, note, in_heading = 0, "", False
    for marker, closes, content in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        piece = content if closes else content.removeprefix(" ")
        if marker in {"c", "v"}:
            number = _NUMBER.match(piece)
            chapter = int(number[1]) if number and marker == "c" else chapter
            piece, note, in_heading = piece[number.end() if number else 0 :], "", False
            found.append((chapter, []))
        elif note:
            note = "" if (marker == note and closes) or _BODY.fullmatch(marker) else note
        elif marker in _NOTES and not closes:
            note = marker
        elif _BODY.fullmatch(marker) or _CELL.fullmatch(marker):
            piece, in_heading = f" {piece}", False
        elif _HEADING.fullmatch(marker):
            in_heading = True
        if not (note or in_heading):
            has_attributes = not closes and _WITH_ATTRIBUTES.fullmatch(marker)
            found[-1][1].append(piece.partition("|")[0] if has_attributes else piece)
    texts = ((n, _SIGN.sub(lambda m: _SIGNS[m[0]], "".join(pieces))) for n, pieces in found)
    return [Verse(number, " ".join(words.split())) for number, words in texts if words.strip()]


def chapters(text: str) -> dict[int, str]:
    found: dict[int, list[str]] = {}
    for verse in verses(text):
        found.setdefault(verse.chapter, []).append(verse.text)
    return {number: " ".join(texts) for number, texts in found.items()}
