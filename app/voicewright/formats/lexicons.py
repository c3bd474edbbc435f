"""Pronouncing dictionaries: lists, tables and workbooks, LIFT, Toolbox and Festival."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

from voicewright.errors import FileError
from voicewright.formats import limits
from voicewright.formats.lexicon_festival import festival_table, is_festival
from voicewright.formats.lexicon_fields import (
    LexiconTable,
    is_word_title,
    with_columns,
    with_headings,
)
from voicewright.formats.lexicon_lift import lift_table
from voicewright.formats.lexicon_pronunciations import resemblance, variants_of
from voicewright.formats.lexicon_toolbox import is_toolbox, toolbox_table
from voicewright.formats.tables import Row, TableFile, read_table, report_skipped, separated_rows
from voicewright.formats.text import Alternative, Decoder, excerpt

PATTERNS = "*.tsv *.csv *.xlsx *.txt *.dict *.dic *.lex *.lift *.db *.sfm *.scm *.out"
_NOT_TEXT = ".xlsx .xlsm .docx .xls .xlsb .ods .numbers .doc .odt .rtf .pages .pdf".split()
# What a recogniser's dictionary lists beside its words: silence, noise and the unknown word.
_NOT_WORD = re.compile(
    r"(?i)!sil|<[\w/]+>|\[[a-z_-]+]|\{[a-z]+}|#\d+|!enter|!exit|sent-(start|end)"
)
_POSITION = re.compile(r"_[BIES]$")
# CMU's `(2)`, a remark such as `(n.)`, and HTK's escape of a quote
_AROUND_WORD = re.compile(r"""(?<=.)(\(\d+\)| \([^()]{1,40}\))$|^\\(?=['"])""")
_HOMOGRAPH = re.compile(r"(\D{2,})[1-9¹²³⁴₁-₉]")
_UNKNOWN = re.compile(r"(?i)[?–—-]+|#?n/a")
_MAX_SPELLINGS = 4


class LexiconEntry(NamedTuple):
    """`line` is 0 if the file has no lines to speak of. `tones` is a melody such as `HL`."""

    line: int
    word: str
    symbols: tuple[str, ...]
    tones: str = ""


class Fields(NamedTuple):
    """The columns of the word and its pronunciation, by heading, marker or number from 1."""

    word: str = ""
    phones: str = ""


class LexiconFile(NamedTuple):
    """What a file was understood to hold. `fields` are all that it has, each with a sample, and
    `unsaid` counts the words without a pronunciation. Without `entries`, `problem` says why."""

    kind: str
    fields: tuple[Alternative, ...]
    used: Fields
    entries: list[LexiconEntry]
    unsaid: int = 0
    problem: str = ""


def read_lexicon(path: Path, decoder: Decoder) -> list[LexiconEntry]:
    """Return every pronunciation in the file's order. A word may have several."""
    if problem := (file := examine_lexicon(path, decoder, Fields())).problem:
        raise FileError(path, problem)
    return file.entries


def examine_lexicon(path: Path, decoder: Decoder, chosen: Fields) -> LexiconFile:
    """Read a lexicon by the `chosen` fields, and find those that are not chosen."""
    kind, tables = _tables(path, decoder)
    if sum(len(table.rows) for table in tables) > limits.LEXICON_ENTRIES:
        limit = f"{limits.LEXICON_ENTRIES:,} entries"
        raise FileError(path, f"It is over the limit of {limit}. Split it.")
    found = [_with_choice(table, chosen) for table in tables]
    entries, unsaid = [], 0
    for number, table in enumerate(found, start=1):
        if table:
            own, blank = _entries(table)
            entries += own
            unsaid += len(blank) * bool(table.headings)
            skipped = [] if table.headings else blank
            report_skipped(path, skipped, "it needs a word and its phones", decoder)
        elif any(found) and tables[number - 1].rows:
            decoder.warn(f"Sheet {number} of {path} was skipped: it has no words with phones.")
    shown = max(filter(None, found), key=_size, default=None) or max(tables, key=_size)
    names, columns = shown.names, (shown.word, shown.phones)
    fields = tuple(Alternative(name, _sample(shown, n)) for n, name in enumerate(names))
    used = Fields(*(names[n] if n is not None and n < len(names) else "" for n in columns))
    problem = "" if entries else _problem(kind, shown, chosen)
    return LexiconFile(kind, fields, used, entries, unsaid, problem)


def _size(table: LexiconTable) -> int:
    return len(table.rows)


def _sample(table: LexiconTable, column: int) -> str:
    return excerpt(next(filter(None, (row.cell(column) for row in table.rows)), ""))


def _problem(kind: str, table: LexiconTable, chosen: Fields) -> str:
    listed = ", ".join(map(excerpt, table.names[:20]))
    if missing := [name for name in chosen if name and table.column(name) is None]:
        return f"It has no column or field “{missing[0]}”. Choose one of: {listed}."
    if table.word is not None and table.phones is not None:
        word, phones = (excerpt(table.names[column]) for column in (table.word, table.phones))
        if any(map(table.pronunciation, table.rows)):
            return (
                f"It is no lexicon: “{word}” and “{phones}” do not look like words and their "
                "pronunciations. If they are, choose them both."
            )
    if table.headings and table.phones is not None and table.word is None:
        return f"This {kind} has no words. If one of these holds them, choose it: {listed}."
    if table.headings:
        return (
            f"This {kind} has no pronunciations. If one of these holds them, choose it: {listed}."
        )
    advice = "Write a word and then its phones on each line"
    if len(table.names) > 1 and not chosen.phones:
        sample = excerpt(" ".join(table.rows[len(table.rows) // 2].cells))
        return (
            f"It is no lexicon: “{sample}” is not a word and its pronunciation. "
            f"{advice}, or choose the two columns that hold them."
        )
    return f"No pronunciation was found. {advice}."


def _tables(path: Path, decoder: Decoder) -> tuple[str, list[LexiconTable]]:
    """Return the name of the file's kind, and at least one table."""
    if path.suffix.lower() not in _NOT_TEXT:
        text = decoder.read(path)
        if re.match(r"\s*+<(\?xml|lift|!--)", text) and "<lift" in text[:5000]:
            # The text is decoded already, whatever its declaration says.
            return "LIFT lexicon", [lift_table(re.sub(r"\A\s*+<\?xml[^>]*+>", "", text), path)]
        if is_toolbox(text):
            return "Toolbox dictionary", [toolbox_table(text)]
        if is_festival(text):
            table, damaged = festival_table(text)
            report_skipped(path, damaged, "it is no entry as Festival writes them", decoder)
            return "Festival lexicon", [table]
        decoder = replace(decoder, warn=lambda message: None, on_ambiguity=None)
    source = read_table(path, decoder)
    tables = [with_headings(rows) for rows in source.sheets or [_split_rows(source)]]
    return "workbook" if len(tables) > 1 else "table" if tables[0].headings else "list", tables


def _with_choice(table: LexiconTable, chosen: Fields) -> LexiconTable | None:
    word, phones = (table.column(name) if name else None for name in chosen)
    if (chosen.word and word is None) or (chosen.phones and phones is None):
        return None
    table = table._replace(
        word=table.word if word is None else word, phones=table.phones if phones is None else phones
    )
    if chosen.word and chosen.phones:
        return table
    # In a dictionary, a field that merely resembles the headword is a plural or a variant.
    is_dictionary = any(name.startswith(("\\", "headword (")) for name in table.headings[:3])
    return None if is_dictionary and table.phones is None else with_columns(table)


def _words(table: LexiconTable) -> list[str]:
    """Return each row's word, without the number or remark that tells it from a homograph."""
    words = [_AROUND_WORD.sub("", row.cell(table.word or 0)) for row in table.rows]
    numbered = {word: match[1] for word in words if (match := _HOMOGRAPH.fullmatch(word))}
    # Where most words end in a digit, it is a tone.
    if not table.headings or 2 * len(numbered) > len(words):
        return words
    counts = Counter(numbered.values())
    return [numbered[w] if w in numbered and counts[numbered[w]] > 1 else w for w in words]


def _spelled(word: str, variants: list[tuple[str, ...]]) -> Iterable[tuple[str, tuple[str, ...]]]:
    """Pair spellings with pronunciations. “kata, katta” is two spellings; “hear, hear” is one."""
    spellings, said = word.split(", ", _MAX_SPELLINGS - 1), "".join(variants[0])
    if not spellings[1:] or resemblance(spellings[0], said) <= resemblance(word, said):
        return product([word], variants)
    is_paired = len(spellings) == len(variants)
    return zip(spellings, variants, strict=True) if is_paired else product(spellings, variants)


def _entries(table: LexiconTable) -> tuple[list[LexiconEntry], list[int]]:
    """Return the entries, a word's most probable first, and the lines that have none."""
    found: list[tuple[float, LexiconEntry]] = []
    blank = []
    for row, word in zip(table.rows, _words(table), strict=True):
        said = table.pronunciation(row)
        probability, variants = variants_of(said)
        if not (word and variants) or (table.headings and word[1:] and _UNKNOWN.fullmatch(said)):
            blank += [row.line] * bool(found or table.headings)
        elif not (_NOT_WORD.fullmatch(word) and len(variants[0]) == 1):
            tones = "" if table.tone is None else row.cell(table.tone)
            pairs = _spelled(word, variants)
            found += [(probability, LexiconEntry(row.line, *pair, tones)) for pair in pairs]
    if any(probability != 1 for probability, _ in found):
        order = {word: n for n, word in enumerate(dict.fromkeys(e.word for _, e in found))}
        found.sort(key=lambda pair: (order[pair[1].word], -pair[0]))
    entries = [entry for _, entry in found]
    # Kaldi marks each phone as a word's beginning, inside, end, or single phone.
    if all(
        re.search("_[BS]$", e.symbols[0]) and re.search("_[ES]$", e.symbols[-1]) for e in entries
    ):
        entries = [
            e._replace(symbols=tuple(_POSITION.sub("", s) for s in e.symbols)) for e in entries
        ]
    return entries, blank


def _split_rows(source: TableFile) -> list[Row]:
    lines = ["" if line.startswith((";;;", "# ")) else line for line in source.text.split("\n")]
    nonblank = [line.strip() for line in lines if any(map(str.isalnum, line))]
    for separator in source.separators:
        # The separator follows the word at once; later on a line it may be a phone.
        after_word = re.compile(rf"\S+ ?{re.escape(separator)}")
        has_header = any(
            is_word_title(cell.strip('" '))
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
