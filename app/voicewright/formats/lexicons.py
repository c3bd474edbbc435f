"""Pronouncing dictionaries: HTK and CMU layouts, TSV, CSV and xlsx."""

import re
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats.columns import columns_of
from voicewright.formats.tables import Row, TableFile, read_table, report_skipped, separated_rows
from voicewright.formats.text import Decoder, tidy

_WORD_TITLE = re.compile(r"(?i)(head)?words?|spelling|orthography|graphemes?")
_PHONES_TITLE = re.compile(r"(?i)phones|phonemes|pronunciations?|transcription|ipa")
_BEFORE_PHONES = re.compile(r"\[.*]|\d*\.\d+")


class LexiconEntry(NamedTuple):
    line: int
    word: str
    symbols: tuple[str, ...]


def read_lexicon(path: Path, decoder: Decoder) -> list[LexiconEntry]:
    """Return every pronunciation in the file's order. A word may have several."""
    source = read_table(path, decoder)
    rows = source.largest_sheet or _split_rows(source)
    for index, row in enumerate(rows[:10]):
        words = [c for c, cell in enumerate(row.cells) if _WORD_TITLE.fullmatch(cell.strip())]
        phones = [c for c, cell in enumerate(row.cells) if _PHONES_TITLE.fullmatch(cell.strip())]
        if words and phones:
            columns: tuple[int, int] | None = (words[0], phones[0])
            rows = rows[index + 1 :]
            break
    else:
        columns = _guess_columns(rows)
    entries: list[LexiconEntry] = []
    skipped = []
    for row in rows:
        word, *rest = map(row.cell, columns) if columns else filter(None, map(tidy, row.cells))
        symbols = " ".join(rest).split(" #")[0].split()
        # HTK puts an output symbol in brackets, and a probability, before the phones. MFA
        # puts up to four probabilities there.
        symbols = [*dropwhile(_BEFORE_PHONES.fullmatch, symbols[:-1]), *symbols[-1:]]
        if word and symbols:
            word = re.sub(r"(?<=.)\(\d+\)$|^\\(?=['\"])", "", word)
            entries.append(LexiconEntry(row.line, word, tuple(symbols)))
        elif entries:
            skipped.append(row.line)
    report_skipped(path, skipped, "it needs a word and its phones", decoder)
    if not entries:
        raise FileError(
            path, "No pronunciation was found. Write a word and then its phones on each line."
        )
    return entries


def _guess_columns(rows: list[Row]) -> tuple[int, int] | None:
    """Find the word and phone columns without headings: phones have spaces, and words do not."""

    def share(column: int, pattern: str) -> float:
        cells = ("".join(row.cells[column : column + 1]).strip() for row in rows)
        return sum(bool(re.fullmatch(pattern, cell)) for cell in cells) / len(rows)

    columns = columns_of(rows)
    words = [column for column in columns if share(column, r"(?!\d+$)\S+") > 0.5]
    phones = [column for column in columns if share(column, r"\S+( +\S+)+") > 0.5]
    return (words[0], phones[0]) if words and phones else None


def _split_rows(source: TableFile) -> list[Row]:
    lines = ["" if line.startswith((";;;", "# ")) else line for line in source.text.split("\n")]
    nonblank = [line.strip() for line in lines if any(map(str.isalnum, line))]
    for separator in source.separators:
        # The separator follows the word at once; later on a line it may be a phone.
        after_word = re.compile(rf"\S+ ?{re.escape(separator)}")
        has_header = any(
            _WORD_TITLE.fullmatch(cell.strip('" '))
            for line in nonblank[:10]
            if separator in line
            for cell in line.split(separator)
        ) and all(separator in line for line in nonblank[-3:])
        # A tab is never a phone, so it counts wherever it is on the line.
        separated = (
            after_word.match(line) or (separator == "\t" and separator in line) for line in nonblank
        )
        if has_header or 2 * sum(map(bool, separated)) > len(nonblank):
            rows = separated_rows("\n".join(lines), separator)
            for row in rows[1:]:
                if len(row.cells) == 1:
                    row.cells[:] = row.cells[0].split(maxsplit=1)
            return rows
    return [Row(n, line.split(maxsplit=1)) for n, line in enumerate(lines, start=1) if line.strip()]
