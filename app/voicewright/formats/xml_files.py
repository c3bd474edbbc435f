"""Parsing users' XML files safely."""

from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from voicewright.errors import FileError
from voicewright.formats import limits

_BLOCK = 1 << 20


class _LimitedBuilder(TreeBuilder):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path, self._elements, self._depth = path, 0, 0

    def doctype(self, *declaration: object) -> None:
        """Entities can fill the memory or name other files, and only a DOCTYPE declares them."""
        raise FileError(
            self._path, "XML with a DOCTYPE is not read. Delete its <!DOCTYPE …> declaration."
        )

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self._elements, self._depth = self._elements + 1, self._depth + 1
        if self._elements > limits.XML_ELEMENTS or self._depth > limits.XML_DEPTH:
            limit = f"{limits.XML_ELEMENTS:,} XML elements, nested {limits.XML_DEPTH} deep"
            raise FileError(self._path, f"It is over the limit of {limit}. Split it.")
        return super().start(tag, attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag)


def parse_xml(content: bytes | str, path: Path, problem: str) -> Element:
    """Return the root of `content`, which is from `path`. `problem` is the message for bad XML."""
    parser = XMLParser(target=_LimitedBuilder(path))
    try:
        # The parser reads to the end of what it is given, even after the builder has refused it.
        for start in range(0, len(content), _BLOCK):
            parser.feed(content[start : start + _BLOCK])
        root: Element = parser.close()
    except ParseError as error:
        raise FileError(path, problem, error.position[0]) from error
    except (LookupError, ValueError) as error:  # It declares an unknown encoding.
        raise FileError(path, problem) from error
    return root


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
