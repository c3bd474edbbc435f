"""Pronouncing dictionaries: HTK and CMU layouts, TSV, CSV and xlsx."""

import re
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats.columns import columns_of
from voicewright.formats.tables import Row, Source, read_source, report_skipped, separated_rows
from voicewright.formats.text import Decoder, tidy

_WORD_TITLE = re.compile(r"(?i)(head)?words?|spelling|orthography|graphemes?")
_PHONES_TITLE = re.compile(r"(?i)phones|phonemes|pronunciations?|transcription|ipa")
_BEFORE_PHONES = re.compile(r"\[.*]|\d*\.\d+")


class Entry(NamedTuple):
    line: int
    word: str
    symbols: tuple[str, ...]


def read_lexicon(path: Path, decoder: Decoder) -> list[Entry]:
    """Return every pronunciation in the file's order. A word may have several."""
    source = read_source(path, decoder)
    rows = source.largest_sheet or _rows(source)
    word_column, phones_column = None, None
    for index, row in enumerate(rows[:10]):
        words = [c for c, cell in enumerate(row.cells) if _WORD_TITLE.fullmatch(cell.strip())]
        phones = [c for c, cell in enumerate(row.cells) if _PHONES_TITLE.fullmatch(cell.strip())]
        if words and phones:
            word_column, phones_column, rows = words[0], phones[0], rows[index + 1 :]
            break
    if word_column is None:
        word_column, phones_column = _untitled_columns(rows)
    entries: list[Entry] = []
    skipped = []
    for row in rows:
        cells = [tidy(cell) for cell in row.cells]
        if word_column is None or phones_column is None:
            word, *rest = [cell for cell in cells if cell]
        else:
            cells += [""] * (max(word_column, phones_column) + 1)
            word, rest = cells[word_column], [cells[phones_column]]
        symbols = " ".join(rest).split(" #")[0].split()
        # HTK puts an output symbol in brackets, and a probability, before the phones. MFA
        # puts up to four probabilities there.
        symbols = [*dropwhile(_BEFORE_PHONES.fullmatch, symbols[:-1]), *symbols[-1:]]
        if word and symbols:
            word = re.sub(r"(?<=.)\(\d+\)$|^\\(?=['\"])", "", word)
            entries.append(Entry(row.line, word, tuple(symbols)))
        elif entries:
            skipped.append(row.line)
    report_skipped(path, skipped, "it needs a word and its phones", decoder)
    if not entries:
        raise FileError(
            path, "No pronunciation was found. Write a word and then its phones on each line."
        )
    return entries


def _untitled_columns(rows: list[Row]) -> tuple[int, int] | tuple[None, None]:
    """Spaces show which column holds the phones, whatever notes or counts stand beside it."""

    def share(column: int, pattern: str) -> float:
        cells = ("".join(row.cells[column : column + 1]).strip() for row in rows)
        return sum(bool(re.fullmatch(pattern, cell)) for cell in cells) / len(rows)

    columns = columns_of(rows)
    words = [column for column in columns if share(column, r"(?!\d+$)\S+") > 0.5]
    phones = [column for column in columns if share(column, r"\S+( +\S+)+") > 0.5]
    return (words[0], phones[0]) if words and phones else (None, None)


def _rows(source: Source) -> list[Row]:
    lines = ["" if line.startswith((";;;", "# ")) else line for line in source.text.split("\n")]
    filled = [line.strip() for line in lines if any(map(str.isalnum, line))]
    for separator in source.separators:
        # The separator follows the word at once; later on a line it may be a phone.
        after_word = re.compile(rf"\S+ ?{re.escape(separator)}")
        headed = any(
            _WORD_TITLE.fullmatch(cell.strip('" '))
            for line in filled[:10]
            if separator in line
            for cell in line.split(separator)
        ) and all(separator in line for line in filled[-3:])
        # No phone is a tab, so that may also come after the phones.
        parted = (
            after_word.match(line) or (separator == "\t" and separator in line) for line in filled
        )
        if headed or 2 * sum(map(bool, parted)) > len(filled):
            rows = separated_rows("\n".join(lines), separator)
            return [row if len(row.cells) > 1 or row is rows[0] else _spaced(*row) for row in rows]
    return [_spaced(n, [line]) for n, line in enumerate(lines, start=1) if line.strip()]


def _spaced(line: int, cells: list[str]) -> Row:
    return Row(line, cells[0].split(maxsplit=1))
