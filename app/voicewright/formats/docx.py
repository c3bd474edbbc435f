"""The paragraphs and tables of a Word document."""

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from voicewright.errors import FileError
from voicewright.formats.files import read_zipped
from voicewright.formats.xml_files import local_name, parse_xml

_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
_PROBLEM = "This is not a readable Word document. Save it again, or as plain text."
_CHARACTERS = {"br": "\n", "cr": "\n", "tab": "\t", "noBreakHyphen": "-"}
# Tab stops, tracked deletions, a text box's copy for old programs, and reading aids above letters.
_NOT_TEXT = frozenset({"pPr", "del", "moveFrom", "Fallback", "rt"})
_NOTE_KINDS = ("footnote", "endnote")


class Document(NamedTuple):
    """`text` has a line for each paragraph, also in `tables`, which are rows of cells."""

    text: str
    tables: list[list[list[str]]]


def read_docx(path: Path, *, with_notes: bool = False) -> Document:
    """`with_notes` puts each footnote and endnote after the paragraph that refers to it."""
    try:
        with zipfile.ZipFile(read_zipped(path)) as archive:
            # Word for the web numbers the part.
            names = [
                n for n in ("word/document.xml", "word/document2.xml") if n in archive.namelist()
            ]
            content = archive.read(names[0])
            parts = {f"word/{kind}s.xml" for kind in _NOTE_KINDS if with_notes}
            note_parts = [archive.read(name) for name in parts.intersection(archive.namelist())]
    except (*_DAMAGED, LookupError, ValueError) as error:
        raise FileError(path, _PROBLEM) from error
    root = parse_xml(content, path, _PROBLEM)
    notes = {
        (f"{local_name(note)}Reference", _id(note)): _text(note)
        for part in note_parts
        for note in parse_xml(part, path, _PROBLEM)
    }
    tables = [
        [[_text(cell).strip() for cell in _outermost(row, "tc")] for row in _outermost(table, "tr")]
        for table in _outermost(root, "tbl")
    ]
    return Document(_text(root, notes), tables)


def _outermost(parent: Element, *names: str) -> Iterator[Element]:
    for child in parent:
        if local_name(child) in names:
            yield child
        elif local_name(child) not in _NOT_TEXT:
            yield from _outermost(child, *names)


def _id(element: Element) -> str:
    return next((value for key, value in element.items() if key.endswith("}id")), "")


def _text(element: Element, notes: dict[tuple[str, str], str] | None = None) -> str:
    """Each of `notes` is taken out when it is used, so none is repeated."""
    name = local_name(element)
    if name in _NOT_TEXT:
        return ""
    own = element.text or "" if name == "t" else _CHARACTERS.get(name, "")
    text = own + "".join(_text(child, notes) for child in element) + "\n" * (name == "p")
    if notes and name == "p":
        marks = _outermost(element, *(f"{kind}Reference" for kind in _NOTE_KINDS))
        text += "".join(notes.pop((local_name(mark), _id(mark)), "") for mark in marks)
    return text
