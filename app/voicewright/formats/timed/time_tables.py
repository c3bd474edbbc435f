"""Tables with a start and an end time in each row: ELAN's tab-delimited export, Audacity's labels,
Whisper's segments, and spreadsheets like them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from math import inf
from pathlib import Path
from statistics import median
from unicodedata import normalize

from voicewright.formats import limits
from voicewright.formats.columns import columns_of
from voicewright.formats.tables import Row, TableFile, report_skipped, separated_rows
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import Interval
from voicewright.formats.timed.model import (
    TimedText,
    TimedTier,
    in_time_order,
    speaker_in,
)
from voicewright.formats.timed.subtitles import Cue, by_speaker
from voicewright.formats.timed.time_columns import (
    SAMPLE_ROWS,
    TimeColumns,
    TimePair,
    count_times,
    find_times,
    is_time,
    mostly,
)

_SPACED = re.compile(r"\s*+(\S++) ++(\S++) ++(.*)")
_TIER = re.compile(r"(?i)(tier|layer|track)[ _]?(name|id)?")
_SPEAKER = re.compile(r"(?i)(speaker|participant|spk|who)[ _]?(name|id)?")
_FILE = re.compile(r"(?i).+\.(eaf|wav|flac|mp[34]|m4a|ogg|opus|mov|webm|textgrid)")

_NameTest = Callable[[str], bool]


def read_time_table(
    source: TableFile, path: Path, decoder: Decoder, is_name: _NameTest
) -> list[TimedText]:
    """Return the timed text of each recording that the table names, or of the only one. Return
    nothing if the table has no times."""
    tables = [(rows, "") for rows in source.sheets]
    start = "\n".join(source.text.split("\n", 50)[:50])
    for separator in f"{source.separators} " if re.search(r"\d\W++\d", start) else "":
        if find_times(_rows(start, separator)):
            tables = [(_rows(source.text, separator), separator)]
            break
    return [
        timed
        for rows, separator in tables
        if (found := find_times(rows))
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


class _Table:
    def __init__(
        self, rows: list[Row], headings: Row | None, times: TimeColumns, separator: str
    ) -> None:
        self._headings, self._times = headings or Row(0, []), times
        below = [row for row in rows if not headings or row.line > headings.line]
        has_times = [times.are_in(r) for r in below]
        self._rows = [row for row, has in zip(below, has_times, strict=True) if has]
        self._unread = [
            row.line
            for row, has in zip(below, has_times, strict=True)
            if not has and row.cells != self._headings.cells
            if row.line > self._rows[0].line or count_times(row)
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
            is_text = cell.startswith(" ") and not is_time(cells[-1].strip())
            cells.append(cells.pop() + separator + cell if is_text else cell)
        return Row(row.line, cells)

    def read(self, path: Path, decoder: Decoder, is_name: _NameTest) -> Iterator[TimedText]:
        if not self._times.is_titled and self._is_list(is_name):
            return
        report_skipped(path, self._unread, "it needs a start and an end time", decoder)
        if not self._times.is_titled and self._times.pair is not TimePair.START_END:
            edge = "start" if self._times.pair is TimePair.START_DURATION else "end"
            decoder.warn(
                f"The times in {path} were taken as each annotation's {edge} and duration. If that "
                "is wrong, export it with the begin time and the end time."
            )
        cells = {
            column: filled
            for column in columns_of(self._rows)
            if (filled := [cell for row in self._rows if (cell := row.cell(column))])
            if column not in self._times[:2]
        }
        words = [c for c in cells if not mostly(list(map(is_time, cells[c][:SAMPLE_ROWS])))]
        # Of the columns that name files, one that names a recording is the surest.
        files = [c for c in words if mostly([is_name(x) for x in cells[c][:SAMPLE_ROWS]])]
        files = [c for c in files if self._headings.cells or c != words[-1] or words[1:]]
        files += [c for c in words if all(map(_FILE.fullmatch, cells[c][:SAMPLE_ROWS]))]
        speaker = self._titled(_SPEAKER, list(cells))
        tier = self._titled(_TIER, words)
        texts = [c for c in words if c not in {*files, speaker, tier}]
        repeats = all(2 * len(set(cells[c])) <= len(cells[c]) for c in texts)
        if not self._headings.cells and texts and (texts[-1] > self._times.second or repeats):
            # ELAN puts the tier and the participant before the times. A row's own name is neither.
            before = [c for c in texts if c < self._times.first]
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

    def _is_list(self, is_name: _NameTest) -> bool:
        """With one row for each recording, numbers may be anything, such as its length and rate."""
        rows = self._rows[:SAMPLE_ROWS]
        table = [[row.cell(column) for row in rows] for column in columns_of(rows)]
        spans = pairwise(map(self._times.span, rows))
        if _are_own_names(table[0]) and mostly([a[0] < b[1] and b[0] < a[1] for a, b in spans]):
            return True
        # A single row's text may be the word that its recording is named for.
        unique = (cells for cells in table[: None if rows[1:] else 1] if len({*cells}) == len(rows))
        return any(mostly(list(map(is_name, cells))) for cells in unique)

    def _titled(self, title: re.Pattern[str], columns: list[int]) -> int | None:
        return next((c for c in columns if title.fullmatch(self._headings.cell(c))), None)

    def _spans(self) -> list[tuple[float, float]]:
        cells = [(row.cell(self._times.first), row.cell(self._times.second)) for row in self._rows]
        spans = list(map(self._times.span, self._rows))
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
