"""Text that does not name its recordings: the whole text of one, or a line for each of several."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from voicewright.formats import columns
from voicewright.formats.columns import TEXT_TITLE
from voicewright.formats.interlinear import transcription_lines
from voicewright.formats.prose import paragraphs_of, unwrap
from voicewright.formats.speaker_labels import without_speakers
from voicewright.formats.tables import TableFile, separated_rows
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.timed.time_stamps import without_time_stamps

_LEADING_NAME = re.compile(r"((?=\S*?[^\W\d])(?=\S*?\d)\S++|[^\W\d]++ \d++)\W*?\s")
_DECIMAL = re.compile(r"[\[(]?(\d{1,6}\.\d{1,9}) ?s?[\])]?[\s:|,;]++(.+)")
# Not a version or a take, nor part of a code such as ENGESVN2DA or 1Cor.
_CHAPTER = re.compile(r"(?i)(?<!\d)(?<![\W_]v)(?<!take)\d++(?![a-z])")
_NUMBERED = re.compile(r"\(?(\d{1,6})(?:[.):|,;]\s*+|\s++)(?:[-–]\s++)?(?=\D)(.+)")


def whole_text(source: TableFile, path: Path, decoder: Decoder, recording: str) -> list[str]:
    """Return a file's paragraphs, or of a book of scripture the chapter of this `recording`."""
    chapters = source.chapters or {}
    if len(chapters) > 1 and (chapter := _chapter_in(recording)) in chapters:
        decoder.warn(f"Chapter {chapter} of {path} was taken as the text of “{recording}”.")
        return [chapters[chapter]]
    return list(filter(None, map(tidy, unwrap(text_lines(source, path, decoder)))))


def texts_in_order(
    source: TableFile, path: Path, decoder: Decoder, recordings: Sequence[str]
) -> list[str]:
    """Return a text for each recording if there are as many, and otherwise the file's lines."""
    lines = text_lines(source, path, decoder)
    if source.chapters:
        numbers = list(map(_chapter_in, recordings))
        if len(lines) != len(numbers) == len({*numbers} & source.chapters.keys()):
            return [source.chapters[number] for number in numbers]
        others = list(source.chapters.values())
    else:
        blocks = re.split(r"\n\s*\n", without_time_stamps(source.text, path, decoder))
        others = _spoken([tidy(block) for block in blocks if block.strip()], path, Decoder())
    return others if len(others) == len(recordings) != len(lines) else lines


def text_lines(source: TableFile, path: Path, decoder: Decoder) -> list[str]:
    """Return a file's lines without their numbers, time stamps, speakers or further columns."""
    if source.sheets or path.suffix.lower() in {".csv", ".tsv"}:
        return _spoken(paragraphs_of(source, path, decoder), path, decoder)
    text = without_time_stamps(transcription_lines(source.text, path, decoder), path, decoder)
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if separator := _separator_of(lines):
        headings, rows = columns.split_header(separated_rows("\n".join(lines), separator))
        column = columns.text_column(rows, headings, decoder.column)
        lines = [row.cell(column.position if row.cells[1:] else 0) for row in rows]
        columns.report_column(path, column, decoder, has_text=any(lines))
    elif len(lines) > 2 and TEXT_TITLE.fullmatch(lines[0]):
        del lines[0]
    return _spoken([tidy(line) for line in lines if line], path, decoder)


def _separator_of(lines: list[str]) -> str:
    """A bar may also be a full stop or a letter, but is then not in every line equally often."""
    tabs = [len(re.findall(r"\t++", line)) for line in lines]
    if 2 * sum(map(bool, tabs)) > len(tabs) and (tabs[1:] or tabs[0] < 6):
        return "\t"
    bars = {0 if line.endswith("|") else line.count("|") for line in lines}
    is_no_chance = len(lines) > 9 or all(re.search(r"[.!?؟۔।] ?\|", line) for line in lines)
    return "|" if lines[1:] and len(bars) == 1 and 0 not in bars and is_no_chance else ""


def _spoken(lines: list[str], path: Path, decoder: Decoder) -> list[str]:
    """Rising decimals at the lines' starts are seconds, or FLEx's numbers of sentences."""
    matches = list(map(_DECIMAL.fullmatch, lines))
    rises = [float(a[1]) < float(b[1]) for a, b in pairwise(filter(None, matches))]
    if 2 * len(rises) >= len(lines) > 2 and 4 * sum(rises) > 3 * len(rises):
        decoder.warn(f"The numbers that start the lines of {path} were left out of the text.")
        lines = [match[2] if match else line for match, line in zip(matches, lines, strict=True)]
    return without_speakers(_without_numbers(lines), path, decoder)


def leading_names(lines: Sequence[str]) -> list[str]:
    """Return the names that start these lines, if they are alike, such as “Clip 1”."""
    found = [match[1] for match in map(_LEADING_NAME.match, lines) if match]
    shapes = {re.sub(r"\d+", "", name) for name in found}
    is_list = 2 * len(found) > len(lines) > 1 and len(set(found)) == len(found) > 1
    return found if is_list and 2 * len(shapes) <= len(found) else []


def are_running_numbers(names: Sequence[str]) -> bool:
    """Return whether these count 1, 2, 3 and so on."""
    return [name.rstrip(".)").lstrip("0") for name in names] == [
        str(number) for number in range(1, len(names) + 1)
    ]


def _without_numbers(lines: list[str]) -> list[str]:
    matches = list(map(_NUMBERED.fullmatch, lines))
    numbers = [str(int(match[1])) for match in matches if match]
    if len(numbers) < 2 or 2 * len(numbers) < len(lines) or not are_running_numbers(numbers):
        return lines
    return [match[2] if match else line for match, line in zip(matches, lines, strict=True)]


def _chapter_in(name: str) -> int:
    numbers = _CHAPTER.findall(name) or re.findall(r"\d+", name)
    return int(numbers[-1][-9:]) if numbers else -1
