"""The paragraphs of a document that is to be read aloud."""

from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.docx import read_docx
from voicewright.formats.prose import read_paragraphs, unwrap
from voicewright.formats.tables import read_table
from voicewright.formats.text import Decoder, tidy
from voicewright.formats.timed.reading import SUFFIXES as TIMED_SUFFIXES


def read_document(path: Path, decoder: Decoder) -> list[str]:
    """Return the paragraphs in order. Unlike a corpus, running text keeps its numbers, its
    speakers' names and every cell of its tables. A spreadsheet gives its column of text, and
    subtitles their words without the times."""
    if (suffix := path.suffix.lower()) == ".docx":
        lines = read_docx(path, with_notes=True).text.split("\n")
    else:
        is_table = suffix in {".csv", ".tsv", ".xlsx", ".xlsm", *TIMED_SUFFIXES}
        source = None if is_table else read_table(path, decoder, is_prose=True)
        if source is None or source.sheets or source.chapters:
            return read_paragraphs(path, decoder)
        lines = unwrap([line.strip() for line in source.text.split("\n")])
    # A row of stars or dashes only marks a break.
    if paragraphs := [tidy(line) for line in lines if _has_words(line)]:
        return paragraphs
    raise FileError(path, "It holds no words. Choose a text file or a Word document.")


def _has_words(line: str) -> bool:
    # A script that Unicode lacks is typed with private-use characters.
    return any(character.isalnum() or "\ue000" <= character <= "\uf8ff" for character in line)
