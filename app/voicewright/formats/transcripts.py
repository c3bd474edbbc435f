"""Lists that give the text of each recording by its name."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats import columns
from voicewright.formats.columns import TEXT_TITLE, TextColumn, columns_of
from voicewright.formats.tables import Row, TableFile, read_table, report_skipped, separated_rows
from voicewright.formats.text import Alternative, Decoder, excerpt, tidy
from voicewright.formats.timed.reading import read_timed_or_table, spoken_lines

# These patterns do not backtrack, so matching takes time linear in the line's length.
FESTIVAL = re.compile(r'\(\s*+(?>(.+?)(?<!\s)\s++["“])(.*)["”]\s*+\)')
_QUOTED = re.compile(r'["“]([^"”]++)["”]\s++["“](.*)["”]')
_COLON = re.compile(r'((?:[A-Za-z]:[\\/])?[^:"|\t,;]++):(?:\s++|(?![\\/]))(.*)')
# Where a name may end and its text begin.
_AFTER_NAME = re.compile(r"\s*+[|\t:=;,]\s*+|[.)]?\s++(?:[-–—]\s++)?")
_LONGEST_NAME = 200
# A name that cannot be a word of the text has a digit, an underscore or a file's suffix.
_NO_WORD = r"(?=\S*?(?:[\d_/\\]|\.(?i:wav|flac|mp3|ogg)$))\S++"
_ENDS_SENTENCE = re.compile(r"[.!?؟۔।。][\"”’»]?$")
_ESCAPED = re.compile(r'\\(["\\])')
_NAME_TITLE = re.compile(
    r"(?i)(?=.)(audio|wav|sound|utt(erance)?|prompt|recording|clip)?[ _-]?(file|base)?[ _-]?"
    r"(name|id|path)?|key"
)
_SPEAKER_TITLE = re.compile(r"(?i)(speaker|spk|client)[ _-]?(name|id)?")

_NameTest = Callable[[str], bool]


class TranscriptLine(NamedTuple):
    number: int
    name: str
    text: str


class NamedList(NamedTuple):
    """`speakers` gives the speaker of each name, if a column does under `speaker_title`."""

    lines: list[TranscriptLine]
    speakers: dict[str, str]
    speaker_title: str = ""


class _Parse(NamedTuple):
    """A file as parsed in one layout. A layout that ordinary prose may fit by chance has a
    `name_pattern`, for the name and the text's first letter, to tell a name from a first word."""

    lines: list[TranscriptLine]
    column: TextColumn | None = None
    name_pattern: str = ".+\n.?"
    speakers: tuple[tuple[str, str], ...] = ()
    speaker_title: str = ""


def read_transcripts(path: Path, decoder: Decoder, *, is_name: _NameTest) -> list[TranscriptLine]:
    return parse_list(read_table(path, decoder), path, decoder, is_name).lines


def parse_list(source: TableFile, path: Path, decoder: Decoder, is_name: _NameTest) -> NamedList:
    """Return the lines of a list in any known layout, without titles and headings.

    The first layout that finds the most names known to `is_name` wins. A line that it cannot read
    is reported to the decoder's `warn`.
    """
    is_name = cache(is_name)

    def score(parse: _Parse) -> tuple[int, int]:
        known = sum(is_name(line.name) for line in parse.lines)
        return known, 0 if known else len(parse.lines)

    best, all_lines = _Parse([]), len(_plain_lines(source))
    for parse in _parses(path, source, is_name, decoder):
        best = max(best, parse, key=score)
        if score(best)[0] >= all_lines > 0:
            break
    if not best.lines:
        raise FileError(
            path, "No line gives a name and a text. Write one recording to a line, as name|text."
        )
    lines = _finish(path, source, best, decoder, is_name)
    return NamedList(lines, dict(best.speakers), best.speaker_title)


def read_named_lines(path: Path, decoder: Decoder) -> list[TranscriptLine]:
    """Return a list's lines, or those of plain text under their numbers if it has no names."""
    source = read_timed_or_table(path, decoder)
    if isinstance(source, list):
        source = TableFile("\n".join(spoken_lines(source, decoder)), "", [], {})
    plain, named = plain_and_named_lines(source, path, decoder)
    if not plain:
        raise FileError(path, "The file holds no text. Write one sentence to a line.")
    return named or plain


def plain_and_named_lines(
    source: TableFile, path: Path, decoder: Decoder
) -> tuple[list[TranscriptLine], list[TranscriptLine]]:
    """Return a file's lines under their numbers, and under their names if they seem to have any."""
    is_table = bool(source.sheets) or path.suffix.lower() in {".csv", ".tsv"}
    plain, may_have_names = _table_lines(source) if is_table else (_plain_lines(source), True)
    if plain and may_have_names and source.chapters is None:
        for parse in _parses(path, source, _no_names, decoder):
            starts = [f"{line.name}\n{line.text[:1]}" for line in parse.lines]
            named = sum(bool(re.fullmatch(parse.name_pattern, start)) for start in starts)
            if 2 * named > len(starts) and 2 * len(starts) >= len(plain):
                return plain, _finish(path, source, parse, decoder, _no_names)
    return plain, []


def _no_names(name: str) -> bool:
    return False


def _plain_lines(source: TableFile) -> list[TranscriptLine]:
    lines = enumerate(source.text.split("\n"), start=1)
    return [
        TranscriptLine(number, f"{number:04}", tidy(line)) for number, line in lines if line.strip()
    ]


def _table_lines(source: TableFile) -> tuple[list[TranscriptLine], bool]:
    """Return a table's text under its rows' numbers, and whether a column may hold names."""
    if source.sheets:
        # If some sheets have a heading for a text column, the others are title pages and notes.
        sheets = list(map(columns.split_header, source.sheets))
        parts = [_column_lines(*sheet) for sheet in [s for s in sheets if s[0]] or sheets]
        lines: list[TranscriptLine] = []
        for part, _ in parts:  # The numbers run on from sheet to sheet.
            before = int(lines[-1].name) if lines else 0
            lines += (line._replace(name=f"{before + line.number:04}") for line in part)
        return lines, any(may_have_names for _, may_have_names in parts)
    tables = [separated_rows(source.text, sign) for sign in source.separators]
    # Of the separators that give a header row, the right one gives the most cells.
    headed = [(header, rows) for header, rows in map(columns.split_header, tables) if header]
    if not headed:
        return _column_lines(None, tables[0])
    return _column_lines(*max(headed, key=lambda table: (len(table[0].cells), len(table[1]))))


def _column_lines(headings: Row | None, rows: list[Row]) -> tuple[list[TranscriptLine], bool]:
    index = columns.text_column(rows, headings, None).position
    if headings and not TEXT_TITLE.fullmatch(headings.cell(index)):
        return [], False  # The column of text is empty.
    lines = [
        TranscriptLine(row.line, f"{row.line:04}", row.cell(index))
        for row in rows
        if row.cell(index)
    ]
    return lines, not headings or index > 0 or _is_header(headings, _no_names)


def _finish(
    path: Path, source: TableFile, parse: _Parse, decoder: Decoder, known: _NameTest
) -> list[TranscriptLine]:
    """Drop the titles, and warn about an ambiguous column and about lines that were not parsed."""
    lines = _without_titles(parse.lines, known)
    columns.report_column(path, parse.column, decoder, has_text=any(line.text for line in lines))
    read = {line.number for line in lines}
    # A line with an odd number of quotes ends a cell that began above it.
    unread = [
        number
        for number, raw in enumerate(_without_comments(source.text), start=1)
        if number not in read
        if number > lines[0].number or any(map(known, re.findall(r"[\w.-]+", raw)[:1]))
        if raw.count('"') % 2 == 0 and any(map(str.isalnum, raw))
    ]
    report_skipped(path, unread, "it is not laid out like the others", decoder)
    return lines


def _without_titles(lines: list[TranscriptLine], known: _NameTest) -> list[TranscriptLine]:
    """Drop titles and headings above the first known name. A title has spaces in its name field,
    and is unlike the other names. A heading, in any language, has no digit there although
    all other names do."""
    first = next((index for index, line in enumerate(lines) if known(line.name)), 0)
    numbered = all(re.search(r"\d", line.name) for line in lines[first:])
    shapes = {re.sub(r"\d+", "", line.name) for line in lines[first:]}

    def is_title(line: TranscriptLine) -> bool:
        is_heading = numbered and not re.search(r"\d", line.name) and len(line.text.split()) < 3
        return is_heading or (" " in line.name and re.sub(r"\d+", "", line.name) not in shapes)

    return [line for line in lines[:first] if not is_title(line)] + lines[first:]


def _without_comments(text: str) -> list[str]:
    marks = ("; ", ";; ", "# ", "//")
    return ["" if line.lstrip().startswith(marks) else line for line in text.split("\n")]


def _parses(path: Path, source: TableFile, known: _NameTest, decoder: Decoder) -> Iterator[_Parse]:
    if source.sheets:
        yield _from_sheets(source.sheets, known, decoder)
        return
    raw = _without_comments(source.text)

    def matching(pattern: re.Pattern[str]) -> list[TranscriptLine]:
        matches = ((n, pattern.fullmatch(line.strip())) for n, line in enumerate(raw, start=1))
        return [
            TranscriptLine(n, tidy(m[1]), tidy(_ESCAPED.sub(r"\1", m[2]))) for n, m in matches if m
        ]

    def separated(separator: str) -> _Parse:
        rows = separated_rows("\n".join(raw), separator) if separator in source.text else []
        return _from_rows(rows, separator, known, decoder)

    if len(source.separators) == 1:
        yield separated(source.separators)
    yield _Parse(matching(FESTIVAL))
    yield _Parse(matching(_QUOTED))
    yield from map(separated, "|\t")
    # "Warning: Keep out" has no name, but "intro: Good day" and "a1: good day" have.
    name_pattern = rf"(?!\d\d?\n|\d+[./-]\d+\n)(?m:{_NO_WORD})\n.?|[a-z-]++\n[A-Z]"
    yield _Parse(matching(_COLON), name_pattern=name_pattern)
    shape = r"\S++\n.?" if path.suffix.lower() == ".csv" else r"[^\s\d_]*+[\d_]\S*+\n.?"
    yield from (separated(separator)._replace(name_pattern=shape) for separator in ";,")
    if known is not _no_names:
        yield _from_known_starts(raw, known)


def _from_known_starts(raw: list[str], known: _NameTest) -> _Parse:
    """Read lines that start with a recording's name, which may hold spaces and any sign."""
    lines = {number: line.strip() for number, line in enumerate(raw, start=1) if line.strip()}
    found: dict[int, TranscriptLine] = {}
    for number, line in lines.items():
        ends = list(islice(_AFTER_NAME.finditer(line, 1, _LONGEST_NAME), 12))
        # The sign that seems to end a name may be its last, as in "take (2)".
        cuts = [(stop, end.end()) for end in ends for stop in (end.start(), end.start() + 1)]
        names = ((tidy(line[:stop]).strip('"“”'), line[start:]) for stop, start in reversed(cuts))
        if pair := next((pair for pair in names if known(pair[0])), None):
            found[number] = TranscriptLine(number, pair[0], tidy(pair[1]))
    names_found = {line.name for line in found.values()}
    if 2 * len(names_found) < len(lines) and not any(re.search(r"[\d_]", n) for n in names_found):
        return _Parse([])  # Some sentences happen to start with a word that names a recording.
    # The names of texts without audio are taken to have as many words as most others.
    size = Counter(len(name.split()) for name in names_found).most_common(1)[0][0] if found else 0
    has_digits = all(re.search(r"\d", name) for name in names_found)
    for number in lines.keys() - found.keys() if found else ():
        *name, text = lines[number].split(maxsplit=size)
        if len(name) == size and (not has_digits or re.search(r"\d", "".join(name))):
            text = re.sub(r"^[-–—|:=]\s++", "", text)
            found[number] = TranscriptLine(number, " ".join(name).rstrip(".:,;|"), tidy(text))
    return _Parse(sorted(found.values()))


def _from_sheets(sheets: list[list[Row]], known: _NameTest, decoder: Decoder) -> _Parse:
    """Join the sheets that are lists. The others are title pages and notes."""
    parses = [_from_rows(rows, "", known, decoder) for rows in sheets]
    largest = max(parses, key=lambda parse: len(parse.lines))

    def is_list(rows: list[Row], parse: _Parse) -> bool:
        names = [line.name for line in parse.lines]
        numbered = sum(bool(re.fullmatch(_NO_WORD, name)) for name in names)
        has_header = any(_is_header(row, known) for row in rows[:10])
        return any(map(known, names)) or has_header or 2 * numbered > len(names)

    lists = [p for rows, p in zip(sheets, parses, strict=True) if is_list(rows, p)] or [largest]
    doubtful = (parse.column for parse in lists if parse.column and not parse.column.is_certain)
    return _Parse(
        [line for parse in lists for line in _without_titles(parse.lines, known)],
        next(doubtful, max(lists, key=lambda parse: len(parse.lines)).column),
        speakers=tuple(pair for parse in lists for pair in parse.speakers),
        speaker_title=lists[0].speaker_title,
    )


def _from_rows(rows: list[Row], separator: str, known: _NameTest, decoder: Decoder) -> _Parse:
    """Find the column of names and the column of text, by their headings or their contents."""
    headed = (index for index, row in enumerate(rows[:10]) if _is_header(row, known))
    start = next(headed, -1)
    headings, rows = rows[start] if start >= 0 else None, rows[start + 1 :]
    if len(columns_of(rows)) < 2:
        return _Parse([])

    def name_score(column: int) -> tuple[int, bool, bool, int]:
        cells = [row.cell(column) for row in rows]
        titled = bool(headings and _NAME_TITLE.fullmatch(headings.cell(column)))
        return sum(map(known, cells)), titled, 2 * sum(map(bool, cells)) > len(rows), -column

    names = max(columns_of(rows), key=name_score)
    rows = [row for row in rows if row.cell(names) and (row.cells[1:] or known(row.cell(names)))]
    titles = [headings.cell(c) for c in columns_of([headings])] if headings else []
    who = [c for c, title in enumerate(titles) if _SPEAKER_TITLE.fullmatch(title) and c != names]
    chosen, is_bare = decoder.column, bool(separator) and not headings and names == 0
    if is_bare and not chosen and _repeats_text(rows):
        column, joins_cells = TextColumn(2, fallback=1), False
    elif is_bare and _text_holds_separator(rows, separator, decoder.language):
        column, joins_cells = TextColumn((chosen or 2) - 1), not chosen
    elif is_bare and _is_ragged(rows) and (extra := [row.cell(2) for row in rows if row.cell(2)]):
        samples = Alternative(2, excerpt(rows[0].cell(1))), Alternative(3, excerpt(extra[0]))
        column, joins_cells = TextColumn((chosen or 2) - 1, samples, bool(chosen)), False
    else:
        column = columns.text_column(rows, headings, chosen, names=[names, *who])
        joins_cells = bool(separator and headings and column.position == len(headings.cells) - 1)
        joins_cells &= separator != "\t"

    def text_of(row: Row) -> str:
        index, fallback = column.position, column.fallback
        text = tidy(separator.join(row.cells[index:])) if joins_cells else row.cell(index)
        return text or ("" if fallback is None else row.cell(fallback))

    # A long sheet may repeat its headings.
    rows = [row for row in rows if not headings or row.cells != headings.cells]
    lines = [TranscriptLine(row.line, row.cell(names), text_of(row)) for row in rows]
    if not who:
        return _Parse(lines, column)
    speakers = tuple((row.cell(names), row.cell(who[0])) for row in rows)
    return _Parse(lines, column, speakers=speakers, speaker_title=titles[who[0]])


def _is_header(row: Row, known: _NameTest) -> bool:
    cells = [tidy(cell) for cell in row.cells]
    titles = [cell for cell in cells if _NAME_TITLE.fullmatch(cell) or TEXT_TITLE.fullmatch(cell)]
    return len(titles) > 1 and any(map(TEXT_TITLE.fullmatch, cells)) and not any(map(known, cells))


def _repeats_text(rows: list[Row]) -> bool:
    """Return whether a third column gives the text again, as LJSpeech's does, in only some rows."""
    full = [row for row in rows if len(row.cells) == 3]
    is_partial = 0 < len(full) < len(rows) and all(len(row.cells) <= 3 for row in rows)
    written, spoken = [row.cell(1) for row in full], [row.cell(2) for row in full]
    return is_partial and columns.mostly_agree(written, spoken)


def _is_ragged(rows: list[Row]) -> bool:
    widths = [len(row.cells) for row in rows if len(row.cells) > 1]
    return 10 * widths.count(2) > len(widths)


def _text_holds_separator(rows: list[Row], separator: str, language: str) -> bool:
    """Return whether the cells after the second continue the text, which contains the separator:
    commas in a typed list, or `|` as a letter of Buckwalter or as a full stop in an Indian text."""
    if separator in ",;" and all(c.startswith(" ") for row in rows for c in row.cells[2:]):
        return True
    longer = [row.cells for row in rows if len(row.cells) > 2]
    if not _is_ragged(rows) or separator == "\t":
        return not longer

    has_inner_capitals = 2 * sum(bool(re.search("[a-z][A-Z]", r.cell(1))) for r in rows) > len(rows)
    is_buckwalter = has_inner_capitals or language in {"Arabic", ""}

    def continues(cells: list[str]) -> bool:
        if _ENDS_SENTENCE.search(cells[1].strip()):
            return False
        is_spaced = cells[2].startswith(" ") and not cells[1].startswith(" ")
        return separator != "|" or is_spaced or (is_buckwalter and "".join(cells[1:]).isascii())

    return 2 * sum(map(continues, longer)) >= len(longer)
