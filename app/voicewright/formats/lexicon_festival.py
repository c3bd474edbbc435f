"""Festival lexicons: compiled ones, lists of entries, and addenda."""

import re

from voicewright.formats.lexicon_fields import LexiconTable
from voicewright.formats.tables import Row

_HEAD = r'\(\s*+"((?:[^"\\\n]|\\.){1,200}+)"\s++(?:[^\s()"]++|\([^()]*+\))\s*+'
_SYLLABLE = r"\(\s*+\(([^()]*+)\)\s*+(\d?)\s*+\)"
_ENTRY = re.compile(rf"{_HEAD}\((?P<phones>(?:\s*+{_SYLLABLE})++\s*+|[^()]++)\)")
_STRING_OR_COMMENT = re.compile(r'("(?:[^"\\]|\\.){0,2000}+"?)|;[^\n]*+')
_SILENT = re.compile(rf"{_HEAD}(?:nil|\(\s*+\))")
_STRESSES = {"1": "ˈ ", "2": "ˌ "}


def is_festival(text: str) -> bool:
    return text.lstrip().startswith("MNCL\n") or bool(_ENTRY.search(text, 0, 50_000))


def festival_table(text: str) -> tuple[LexiconTable, list[int]]:
    """Return the entries with their stress as IPA marks it, and the lines of any damaged ones."""
    text, rows, damaged = _STRING_OR_COMMENT.sub(r"\1", text), [], []
    line, position = 1, 0
    for start in re.finditer(r'(?<!")\(\s*+"', text):
        line, position = line + text.count("\n", position, start.start()), start.start()
        if not (entry := _ENTRY.match(text, position)):
            # Punctuation is listed with no phones.
            damaged += [] if _SILENT.match(text, position) else [line]
            continue
        syllables = re.findall(_SYLLABLE, entry["phones"])
        # Some phone sets have the stress in the vowel's name already.
        phones = " . ".join(
            own if re.search(r"\D1\b", own) else _STRESSES.get(stress, "") + own
            for own, stress in syllables
        )
        rows.append(Row(line, [re.sub(r"\\(.)", r"\1", entry[1]), phones or entry["phones"]]))
    return LexiconTable(rows, ("word", "phones"), 0, 1), damaged
