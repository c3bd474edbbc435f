"""Making Noto Nastaliq Urdu join properly in Qt.

Version 2 of the font ties its anchors to points of the outlines. Qt with FreeType reads those
points upside down, so a word's letters pile up instead of descending to the line. Each anchor also
has plain coordinates, so an in-memory copy of the font is patched to use those.
"""

import struct
from collections.abc import Iterator
from functools import cache

from PySide6.QtGui import QFont, QFontDatabase, QRawFont, QTextLayout

FAMILY = "Noto Nastaliq Urdu"
_TABLES = "GDEF GPOS GSUB OS/2 cmap glyf head hhea hmtx loca maxp name post".split()
_CURSIVE, _MARK_TO_BASE, _MARK_TO_MARK, _EXTENSION = 3, 4, 6, 9
_BY_COORDINATES, _BY_POINT = 1, 2


@cache
def fix_nastaliq_font() -> None:
    """Replace the font for the whole program, if it is installed and is drawn wrongly."""
    if not QFontDatabase.hasFamily(FAMILY) or joins_properly():
        return
    for style in QFontDatabase.styles(FAMILY):
        font = QRawFont.fromFont(QFontDatabase.font(FAMILY, style, 12))
        tables = {tag: bytearray(font.fontTable(tag).data()) for tag in _TABLES}
        if all(tables.values()):
            for anchor in list(_anchor_offsets(tables["GPOS"])):
                if _read_uint16(tables["GPOS"], anchor, 1) == (_BY_POINT,):
                    struct.pack_into(">H", tables["GPOS"], anchor, _BY_COORDINATES)
            QFontDatabase.addApplicationFontFromData(_font_file(tables))


def joins_properly() -> bool:
    """Return whether the first letter of a long word is drawn well above the baseline."""
    layout = QTextLayout("نستعلیق", QFont(FAMILY, 30))
    layout.beginLayout()
    line = layout.createLine()
    layout.endLayout()
    return all(run.positions()[0].y() < line.ascent() for run in layout.glyphRuns())


def _read_uint16(table: bytearray, at: int, count: int) -> tuple[int, ...]:
    return struct.unpack_from(f">{count}H", table, at)


def _read_offsets(table: bytearray, base: int, at: int, each: int = 1) -> tuple[int, ...]:
    """Read a count and that many records of `each` offsets from `base`. Zero means none."""
    (count,) = _read_uint16(table, at, 1)
    return tuple(offset and base + offset for offset in _read_uint16(table, at + 2, count * each))


def _anchor_offsets(table: bytearray) -> Iterator[int]:
    """Yield the byte offset of each anchor in an OpenType GPOS table."""
    (lookups,) = _read_uint16(table, 8, 1)
    for lookup in _read_offsets(table, lookups, lookups):
        for start in _read_offsets(table, lookup, lookup + 4):
            kind, base = _read_uint16(table, lookup, 1)[0], start
            if kind == _EXTENSION:
                kind, offset = struct.unpack_from(">HI", table, start + 2)
                base += offset
            if kind == _CURSIVE:
                yield from filter(None, _read_offsets(table, base, base + 4, 2))
            elif kind in {_MARK_TO_BASE, _MARK_TO_MARK}:
                classes, marks, bases = _read_uint16(table, base + 6, 3)
                yield from filter(None, _read_offsets(table, base + marks, base + marks, 2)[1::2])
                yield from filter(None, _read_offsets(table, base + bases, base + bases, classes))


def _font_file(tables: dict[str, bytearray]) -> bytes:
    directory, body = struct.pack(">IH6x", 0x10000, len(tables)), b""
    for tag, table in tables.items():
        start = 12 + 16 * len(tables) + len(body)
        directory += struct.pack(">4s4xII", tag.encode(), start, len(table))
        body += table + bytes(-len(table) % 4)
    return directory + body
