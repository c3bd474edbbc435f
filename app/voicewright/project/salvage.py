"""A sound database from whatever can be read of a damaged one."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any, NamedTuple

from voicewright.project.database import new_connection
from voicewright.project.structure import expected_tables, is_sound, stored_tables

_FAILURES = (sqlite3.Error, UnicodeDecodeError, MemoryError, OverflowError)


class Salvaged(NamedTuple):
    """`incomplete` names the tables that could not be read whole, and `filled` counts the rows
    that came from the backup."""

    content: bytes
    incomplete: list[str]
    filled: int


def salvage(damaged: bytes, backup: bytes | None) -> Salvaged:
    """Copy every sound row into new tables. Where a table has holes, the backup fills them."""
    with closing(new_connection()) as new:
        tables = list(expected_tables())
        incomplete = [table for table, whole in _copy(damaged, new, tables) if not whole]
        before = new.total_changes
        if backup:
            list(_copy(backup, new, incomplete))
        filled = new.total_changes - before
        while loose := new.execute("PRAGMA foreign_key_check").fetchall():
            for table, row, _, _ in loose:
                _unhook(new, table, row)
        new.commit()
        return Salvaged(new.serialize(), incomplete, filled)


def _copy(content: bytes, new: sqlite3.Connection, tables: list[str]) -> Iterator[tuple[str, bool]]:
    """Yield each table once it is copied, and whether all of it was."""
    with closing(sqlite3.connect(":memory:")) as old:
        stored: list[str] = []
        with suppress(*_FAILURES):
            # Without the mark of a write-ahead log, which a copy in memory cannot use.
            old.deserialize(content[:18] + b"\x01\x01" + content[20:])
            old.execute("PRAGMA trusted_schema = OFF")
            old.execute("PRAGMA cell_size_check = ON")
            old.execute("PRAGMA writable_schema = ON")  # Reads on past a cut or a broken entry.
            stored = stored_tables(lambda statement: old.execute(statement).fetchall())
        for table in tables:
            yield table, table in stored and _copy_table(old, new, table)


def _copy_table(old: sqlite3.Connection, new: sqlite3.Connection, table: str) -> bool:
    wanted, whole = _columns(new, table), True
    # A bad page ends the reading, so the rows after it are reached from the other end.
    for order in ("ASC", "DESC"):
        try:
            columns = [column for column in _columns(old, table) if column in wanted]
            select = f"SELECT {', '.join(columns)} FROM {table} NOT INDEXED ORDER BY rowid {order}"
            for row in old.execute(select):
                # An impossible value gives way to its column's default, or else the row is lost.
                sound = {c: v for c, v in zip(columns, row, strict=True) if is_sound(table, c, v)}
                names, marks = ", ".join(sound), ", ".join("?" * len(sound))
                insert = f"INSERT OR IGNORE INTO {table} ({names}) VALUES ({marks})"
                added = new.execute(insert, list(sound.values())).rowcount
                whole &= added == 1 and len(sound) == len(row)
            return whole
        except _FAILURES:
            whole = False
    return False


def _columns(connection: sqlite3.Connection, table: str) -> list[Any]:
    return [row[1] for row in connection.execute(f"PRAGMA table_info({table})")]


def _unhook(new: sqlite3.Connection, table: str, row: int) -> None:
    """Drop a row that belongs to a lost one, but keep a prompt whose take is lost."""
    if table == "prompts":
        new.execute("UPDATE prompts SET chosen_take = NULL WHERE rowid = ?", (row,))
    else:
        new.execute(f"DELETE FROM {table} WHERE rowid = ?", (row,))
