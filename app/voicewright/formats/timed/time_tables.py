"""Tables with a start and an end time in each row: ELAN's tab-delimited export, Audacity's labels,
Whisper's segments, and spreadsheets like them.

ELAN translates its headings and may leave them out, so the columns are told by their contents.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise
from math import inf
from pathlib import Path
from statistics import median
from typing import NamedTuple
from unicodedata import normalize

from voicewright.formats import limits
from voicewright.formats.columns import columns_of
from voicewright.formats.tables import Row, TableFile, report_skipped, separated_rows
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval
from voicewright.formats.timed.model import (
    CLOCK,
    TimedText,
    TimedTier,
    in_time_order,
    seconds,
    speaker_in,
)
from voicewright.formats.timed.subtitles import Cue, by_speaker

_TIME = re.compile(
    rf"{CLOCK}|\d{{1,12}}(?:[.,]\d{{1,20}})?(?:[eE](?:-\d\d?|\+0\d))?|\d\d:\d\d:\d\d[:;]\d\d"
)
_SPACED = re.compile(r"\s*+(\S++) ++(\S++) ++(.*)")
_START = re.compile(r"(?i)(begin|start|onset|from|[tx]min)([\W_].*|time)?")
_END = re.compile(r"(?i)(end|stop|to|offset|[tx]max)([\W_].*|time)?")
_OFFSET, _DURATION = re.compile(r"(?i)offset"), re.compile(r"(?i)(dur(ation)?|length)([\W_].*)?")
_TIER = re.compile(r"(?i)(tier|layer|track)[ _]?(name|id)?")
_SPEAKER = re.compile(r"(?i)(speaker|participant|spk|who)[ _]?(name|id)?")
_FILE = re.compile(r"(?i).+\.(eaf|wav|flac|mp[34]|m4a|ogg|opus|mov|webm|textgrid)")
_SAMPLE_ROWS = 200

_NameTest = Callable[[str], bool]


class _Times(NamedTuple):
    """The columns of times. With `is_length`, the `end` column holds durations."""

    start: int
    end: int
    is_length: bool = False


def read_time_table(
    source: TableFile, path: Path, decoder: Decoder, is_name: _NameTest
) -> list[TimedText]:
    """Return the timed text of each recording that the table names, or of the only one. Return
    nothing if the table has no times."""
    tables = [(rows, "") for rows in source.sheets]
    start = "\n".join(source.text.split("\n", 50)[:50])
    for separator in f"{source.separators} " if re.search(r"\d\W++\d", start) else "":
        if _find_times(_rows(start, separator)):
            tables = [(_rows(source.text, separator), separator)]
            break
    return [
        timed
        for rows, separator in tables
        if (found := _find_times(rows))
        for timed in _Table(rows, *found, separator).read(path, decoder, is_name)
    ]


def _rows(text: str, separator: str) -> list[Row]:
    if separator != " ":
        rows = separated_rows(text, separator) if separator in text else []
    else:
        lines = ((n, line) for n, line in enumerate(text.split("\n"), start=1) if line.strip())
        rows = [Row(n, [*m.groups()] if (m := _SPACED.match(x)) else [x]) for n, x in lines]
    # Audacity gives a label's frequencies in a row of their own, and ELAN its file's address.
    return [row for row in rows if not row.cell(0).startswith(("\\", "#file:", '"#file:'))]


def _is_time(cell: str) -> bool:
    return bool(_TIME.fullmatch(cell))


def _has_time(row: Row) -> bool:
    return any(_is_time(row.cell(column)) for column in columns_of([row]))


def _value(cell: str) -> float:
    if frames := re.fullmatch(r"(\d\d:\d\d:\d\d)([:;])(\d\d)", cell):
        return seconds(frames[1]) + min(int(frames[3]) / (25 if frames[2] == ":" else 30), 1)
    return seconds(cell)


def _find_times(rows: list[Row]) -> tuple[Row | None, _Times] | None:
    """Return the heading row, if there is one, and the columns of start and end times."""
    sample = rows[:_SAMPLE_ROWS]
    data = [r for r in sample if sum(_is_time(r.cell(c)) for c in columns_of([r])) > 1]
    if not data or 2 * len(data) < len(sample) - 3:
        return None
    above = [row for row in sample if row.line < data[0].line and len(row.cells) > 2]
    headings = next((row for row in reversed(above) if not _has_time(row)), None)
    timed = [c for c in columns_of(data) if _mostly([_is_time(row.cell(c)) for row in data])]

    def titled(title: re.Pattern[str]) -> int | None:
        return next((c for c in timed if headings and title.fullmatch(headings.cell(c))), None)

    for first, second in ((_START, _END), (_START, _DURATION), (_OFFSET, _DURATION)):
        if (start := titled(first)) is not None and (end := titled(second)) is not None:
            return headings, _Times(start, end, second is _DURATION)
    pairs = (pair for pair in combinations(timed[:12], 2) if _are_start_and_end(data, *pair))
    return next(((headings, _Times(*pair)) for pair in pairs), None)


def _mostly(facts: list[bool]) -> bool:
    return 4 * sum(facts) >= 3 * len(facts)


def _are_start_and_end(rows: list[Row], start: int, end: int) -> bool:
    """Tell times from other numbers: names, chapters and verses, and one time in two units."""
    cells = [(row.cell(start), row.cell(end)) for row in rows]
    cells = [(a, b) for a, b in cells if _is_time(a) and _is_time(b)]
    if not cells or not _mostly([a.count(":") == b.count(":") for a, b in cells]):
        return False
    spans = [(_value(a), _value(b)) for a, b in cells]
    if all(abs(1000 * a - b) < 1.5 for a, b in spans) or not _mostly([a <= b for a, b in spans]):
        return False
    if not all(a.isdigit() for a, _ in cells):
        return any(a < b for a, b in spans) or all(len(b.partition(".")[2]) == 6 for _, b in cells)
    if any(re.match(r"0\d", a) for a, _ in cells):
        return False
    follows = [after[0] >= before[1] > before[0] for before, after in pairwise(spans)]
    is_long = median(b - a for a, b in spans) >= 300
    if not follows:
        return spans[0][0] == 0 or (is_long and start > 0)
    is_count = all(after[0] == before[0] + 1 for before, after in pairwise(spans))
    return not is_count and (is_long or _mostly(follows))


class _Table:
    def __init__(
        self, rows: list[Row], headings: Row | None, times: _Times, separator: str
    ) -> None:
        self._headings, self._times = headings or Row(0, []), times
        below = [row for row in rows if not headings or row.line > headings.line]
        has_times = [_is_time(r.cell(times.start)) and _is_time(r.cell(times.end)) for r in below]
        self._rows = [row for row, has in zip(below, has_times, strict=True) if has]
        self._unread = [
            row.line
            for row, has in zip(below, has_times, strict=True)
            if not has and row.cells != self._headings.cells
            if row.line > self._rows[0].line or _has_time(row)
        ]
        if separator in {",", ";"}:
            self._rows = [self._rejoined(row, separator) for row in self._rows]

    def _rejoined(self, row: Row, separator: str) -> Row:
        """A separator before a space is part of the text, which was typed without quotes."""
        cells = row.cells[: max(self._times[:2]) + 1]
        if cells[-1].startswith(" ") or len(row.cells) == len(self._headings.cells):
            # Every separator has a space, so only the number of columns shows where the text is.
            last = max(len(self._headings.cells) - 1, len(cells))
            return Row(row.line, [*row.cells[:last], separator.join(row.cells[last:])])
        for cell in row.cells[len(cells) :]:
            is_text = cell.startswith(" ") and not _is_time(cells[-1].strip())
            cells.append(cells.pop() + separator + cell if is_text else cell)
        return Row(row.line, cells)

    def read(self, path: Path, decoder: Decoder, is_name: _NameTest) -> Iterator[TimedText]:
        report_skipped(path, self._unread, "it needs a start and an end time", decoder)
        cells = {
            column: filled
            for column in columns_of(self._rows)
            if (filled := [cell for row in self._rows if (cell := row.cell(column))])
            if column not in self._times[:2]
        }
        words = [c for c in cells if not _mostly(list(map(_is_time, cells[c][:_SAMPLE_ROWS])))]
        # Of the columns that name files, one that names a recording is the surest.
        files = [c for c in words if _mostly([is_name(x) for x in cells[c][:_SAMPLE_ROWS]])]
        files = [c for c in files if self._headings.cells or c != words[-1] or words[1:]]
        files += [c for c in words if all(map(_FILE.fullmatch, cells[c][:_SAMPLE_ROWS]))]
        speaker = self._titled(_SPEAKER, list(cells))
        tier = self._titled(_TIER, words)
        texts = [c for c in words if c not in {*files, speaker, tier}]
        repeats = all(2 * len(set(cells[c])) <= len(cells[c]) for c in texts)
        if not self._headings.cells and texts and (texts[-1] > self._times.end or repeats):
            # ELAN puts the tier and the participant before the times. A row's own name is neither.
            before = [c for c in texts if c < self._times.start]
            texts = [c for c in texts if c not in before]
            kinds = [c for c in before if not _are_own_names(cells[c])]
            tier, speaker = (*kinds, None, None)[:2]
        texts = [decoder.column - 1] if decoder.column else texts
        by_file = defaultdict(list)
        for row, span in zip(self._rows, self._spans(), strict=True):
            by_file[row.cell(files[0]) if files else ""].append((row, span))
        for file, rows in by_file.items():
            timed = self._timed_text(path, rows, texts, tier, speaker)
            yield replace(timed, media=(file,) if file else ())

    def _titled(self, title: re.Pattern[str], columns: list[int]) -> int | None:
        return next((c for c in columns if title.fullmatch(self._headings.cell(c))), None)

    def _spans(self) -> list[tuple[float, float]]:
        start, end, is_length = self._times
        cells = [(row.cell(start), row.cell(end)) for row in self._rows]
        spans = [(_value(a), _value(b) + is_length * _value(a)) for a, b in cells]
        typical = median(b - a for a, b in spans)
        if all(a.isdigit() and b.isdigit() for a, b in cells) and typical >= 100:
            per_s = 10_000_000 if typical >= 200_000 else 1000  # HTK's units, or milliseconds.
            spans = [(a / per_s, b / per_s) for a, b in spans]
        if all(a == b for a, b in spans):  # Audacity's point labels mark where each part starts.
            starts = sorted({a for a, _ in spans})
            ends = dict(pairwise([*starts, inf]))
            spans = [(a, ends[a]) for a, _ in spans]
        return spans

    def _timed_text(
        self,
        path: Path,
        rows: list[tuple[Row, tuple[float, float]]],
        texts: list[int],
        tier: int | None,
        speaker: int | None,
    ) -> TimedText:
        if tier is None and speaker is None and len(texts) == 1 and not self._headings.cells:
            return by_speaker(
                [Cue(*span, [row.cell(texts[0])]) for row, span in rows], path, "labels"
            )
        found, spellings = defaultdict(list), dict[str, str]()

        def name_in(row: Row, column: int) -> str:
            """A name that is typed in every row is not always typed alike."""
            key = normalize("NFKC", row.cell(column)).casefold().rstrip(".:")
            return spellings.setdefault(key, row.cell(column))

        for row, span in rows:
            who = "" if speaker is None else name_in(row, speaker)
            for column in filter(row.cell, texts):
                title = self._headings.cell(column) or f"column {column + 1}"
                if tier is not None:
                    title = name_in(row, tier) + f" {title}" * (column != texts[0])
                found[title, who].append(Interval(*span, row.cell(column)))
            if len(found) > limits.TIERS:
                break  # TimedText refuses it.
        titles = [title for title, _ in found]
        tiers = (
            TimedTier(
                f"{title}@{who}" if who and titles.count(title) > 1 else title,
                in_time_order(intervals),
                speaker=who or speaker_in(title),
            )
            for (title, who), intervals in found.items()
        )
        return TimedText(path, tuple(tiers))


def _are_own_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) > 2 and all(re.search(r"\d", cell) for cell in cells)
