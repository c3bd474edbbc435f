"""Text that does not name its recordings: the whole text of one, or a line for each of several."""

import re
from collections.abc import Sequence
from pathlib import Path

from voicewright.formats import columns
from voicewright.formats.columns import TEXT_TITLE
from voicewright.formats.interlinear import transcription_lines
from voicewright.formats.prose import paragraphs_of, unwrap
from voicewright.formats.tables import TableFile, separated_rows
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.timed.time_stamps import without_time_stamps

_LEADING_NAME = re.compile(r"((?=\S*?[^\W\d])(?=\S*?\d)\S++|[^\W\d]++ \d++)\W*?\s")
_NUMBERED = re.compile(r"\(?(\d{1,6})(?:[.):|,;]\s*+|\s++)(?:[-–]\s++)?(?=\D)(.+)")


def whole_text(source: TableFile, path: Path, decoder: Decoder, recording: str) -> list[str]:
    """Return a file's paragraphs, or of a book of scripture the chapter of this `recording`."""
    chapters = source.chapters or {}
    if len(chapters) > 1 and (chapter := _last_number(recording)) in chapters:
        decoder.warn(f"Chapter {chapter} of {path} was taken as the text of “{recording}”.")
        return [chapters[chapter]]
    return list(filter(None, map(tidy, unwrap(text_lines(source, path, decoder)))))


def texts_in_order(
    source: TableFile, path: Path, decoder: Decoder, recordings: Sequence[str]
) -> list[str]:
    """Return a text for each recording if there are as many, and otherwise the file's lines."""
    lines = text_lines(source, path, decoder)
    if source.chapters:
        numbers = list(map(_last_number, recordings))
        if len(lines) != len(numbers) == len({*numbers} & source.chapters.keys()):
            return [source.chapters[number] for number in numbers]
        others = list(source.chapters.values())
    else:
        blocks = re.split(r"\n\s*\n", without_time_stamps(source.text, path, decoder))
        others = _without_numbers([tidy(block) for block in blocks if block.strip()])
    return others if len(others) == len(recordings) != len(lines) else lines


def text_lines(source: TableFile, path: Path, decoder: Decoder) -> list[str]:
    """Return a file's lines without their numbers, time stamps or further columns."""
    if source.sheets or path.suffix.lower() in {".csv", ".tsv"}:
        return _without_numbers(paragraphs_of(source, path, decoder))
    text = without_time_stamps(transcription_lines(source.text, path), path, decoder)
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    tabs = [len(re.findall(r"\t++", line)) for line in lines]
    if 2 * sum(map(bool, tabs)) > len(tabs) and (tabs[1:] or tabs[0] < 6):
        headings, rows = columns.split_header(separated_rows("\n".join(lines), "\t"))
        column = columns.text_column(rows, headings, decoder.column)
        lines = [row.cell(column.position if row.cells[1:] else 0) for row in rows]
        columns.report_column(path, column, decoder, has_text=any(lines))
    elif len(lines) > 2 and TEXT_TITLE.fullmatch(lines[0]):
        del lines[0]
    return _without_numbers([tidy(line) for line in lines if line])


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


def _last_number(name: str) -> int:
    numbers = re.findall(r"\d+", name)
    return int(numbers[-1][-9:]) if numbers else -1
