"""Toolbox and Shoebox dictionaries: Standard Format markers, by default those of MDF."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from voicewright.formats import limits
from voicewright.formats.lexicon_fields import LexiconTable
from voicewright.formats.lexicon_pronunciations import resemblance
from voicewright.formats.tables import Row
from voicewright.formats.text import tidy

_FIELD = re.compile(r"(\\\w+)(?:\s+(.*))?")
_PHONES = r"\ph", r"\ipa", r"\pr", r"\pron", r"\phon", r"\phn", r"\pho"
_TONES = r"\tone", r"\tn", r"\ton"
_SUBENTRY, _CITATION, _VARIANT = r"\se", r"\lc", r"\va"


def is_toolbox(text: str) -> bool:
    lines = [line for line in text[:20_000].split("\n") if line.strip()]
    markers = Counter(match[1] for line in lines if (match := _FIELD.fullmatch(line.strip())))
    return bool(markers.keys() & {r"\_sh", r"\lx"}) or 2 * markers.total() > len(lines) > 0


def toolbox_table(text: str) -> LexiconTable:
    """Return a row for each pronunciation of a (sub)entry, with a column for each marker."""
    fields = [field for field in _fields(text) if not field[1].startswith("\\_")]
    counts = Counter(marker for _, marker, _ in fields)
    first = r"\lx" if r"\lx" in counts else next(iter(counts), "")
    names = [*dict.fromkeys([first, *(name for name, _ in counts.most_common(limits.COLUMNS))])]
    phones, tone = (
        next((names.index(marker) for marker in markers if marker in names), None)
        for markers in (_PHONES, _TONES)
    )
    records: list[tuple[int, dict[str, list[str]]]] = []
    for line, marker, value in fields:
        # A pronunciation after a variant is the variant's, unless the entry has had none.
        is_said = phones is not None and records and names[phones] in records[-1][1]
        if marker in {first, _SUBENTRY} or (marker == _VARIANT and is_said and value):
            records.append((line, {first: [value]}))
        elif records and value:
            records[-1][1].setdefault(marker, []).append(value)
    rows = []
    for line, record in records:
        # The pronunciation may be that of the citation form, or of the bare stem.
        said = "".join(record.get(names[phones], [])[:1]) if phones is not None else ""
        forms = [*record.get(_CITATION, [])[:1], record[first][0]]
        record[first] = [max(forms, key=partial(resemblance, text=said))]
        values = [record.get(name, [""]) for name in names]
        count = 1 if phones is None else min(len(values[phones]), limits.PRONUNCIATIONS)
        for number in range(count):
            rows.append(Row(line, [own[min(number, len(own) - 1)] for own in values]))
    return LexiconTable(rows, tuple(names), 0, phones, tone)


def _fields(text: str) -> Iterator[tuple[int, str, str]]:
    """Yield each field's line, marker and value. A value runs on to the next marker."""
    line = 1
    for part in re.split(r"\n(?=[ \t]*\\)", text):
        if match := _FIELD.fullmatch(tidy(part)):
            yield line, match[1], match[2] or ""
        line += part.count("\n") + 1
