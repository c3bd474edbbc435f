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


class Document(NamedTuple):
    """`text` has a line for each paragraph, also in `tables`, which are rows of cells."""

    text: str
    tables: list[list[list[str]]]


def read_docx(path: Path) -> Document:
    try:
        with zipfile.ZipFile(read_zipped(path)) as archive:
            # Word for the web numbers the part.
            names = [
                n for n in ("word/document.xml", "word/document2.xml") if n in archive.namelist()
            ]
            content = archive.read(names[0])
    except (*_DAMAGED, LookupError, ValueError) as error:
        raise FileError(path, _PROBLEM) from error
    root = parse_xml(content, path, _PROBLEM)
    tables = [
        [[_text(cell).strip() for cell in _outermost(row, "tc")] for row in _outermost(table, "tr")]
        for table in _outermost(root, "tbl")
    ]
    return Document(_text(root), tables)


def _outermost(parent: Element, name: str) -> Iterator[Element]:
    for child in parent:
        if local_name(child) == name:
            yield child
        elif local_name(child) not in _NOT_TEXT:
            yield from _outermost(child, name)


def _text(element: Element) -> str:
    name = local_name(element)
    if name in _NOT_TEXT:
        return ""
    own = element.text or "" if name == "t" else _CHARACTERS.get(name, "")
    return own + "".join(map(_text, element)) + "\n" * (name == "p")
