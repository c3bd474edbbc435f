"""Doing to a project what disks, other programs and permissions do."""

import ctypes
import os
import sqlite3
import sys
from contextlib import closing, contextmanager

_CAPABILITIES_V3, _DAC_OVERRIDE = 0x20080522, 1 << 1


def change_database(folder, script):
    with closing(sqlite3.connect(folder / "project.sqlite")) as connection:
        connection.executescript(script)


def zero_a_page(folder, table):
    """Wipe the page at which a table begins."""
    with closing(sqlite3.connect(folder / "project.sqlite")) as connection:
        (size,) = connection.execute("PRAGMA page_size").fetchone()
        query = "SELECT rootpage FROM sqlite_master WHERE name = ?"
        (page,) = connection.execute(query, (table,)).fetchone()
    with (folder / "project.sqlite").open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))


def zero_pages_with(folder, *marks):
    """Wipe the pages of rows that hold any of these words."""
    content = bytearray((folder / "project.sqlite").read_bytes())
    size, table_leaf = int.from_bytes(content[16:18]), 13
    for start in range(size, len(content), size):
        page = content[start : start + size]
        if page[0] == table_leaf and any(mark.encode() in page for mark in marks):
            content[start : start + size] = bytes(size)
    (folder / "project.sqlite").write_bytes(content)


@contextmanager
def read_only(folder):
    """Take away the right to write in a folder, even from root, on this thread."""
    modes = {path: path.stat().st_mode for path in [folder, *folder.rglob("*")]}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    _let_root_override(False)
    try:
        yield
    finally:
        _let_root_override(True)
        for path, mode in modes.items():
            path.chmod(mode)


def _let_root_override(allowed):
    if sys.platform == "linux" and os.geteuid() == 0:
        header, sets = (ctypes.c_uint32 * 2)(_CAPABILITIES_V3, 0), (ctypes.c_uint32 * 6)()
        libc = ctypes.CDLL(None)
        assert libc.capget(header, sets) == 0
        effective, permitted = sets[0], sets[1]
        sets[0] = effective | (permitted & _DAC_OVERRIDE) if allowed else effective & ~_DAC_OVERRIDE
        assert libc.capset(header, sets) == 0
