"""A sound database from whatever can be read of a damaged one."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any, NamedTuple

from voicewright.project.database import new_connection
from voicewright.project.schema_check import expected_tables, is_sound, stored_tables

_FAILURES = (sqlite3.Error, UnicodeDecodeError, MemoryError, OverflowError)
# Past a bad page each row number is tried, for this many. The steps then grow with the distance.
_EVERY_NUMBER, _HIGHEST_NUMBER = 1000, 1 << 32
# The backup's prompt knows nothing of the takes that were made after it.
_CHOOSE_LATER_TAKE = """UPDATE prompts SET chosen_take = coalesce(
    (SELECT max(id) FROM takes WHERE prompt = ?1 AND id > ?2 AND problem = ''), chosen_take)
    WHERE id = ?1"""
_Row = dict[str, Any]


class Salvaged(NamedTuple):
    """`incomplete` names the tables that could not be read whole. `filled` counts the rows that
    came from the backup, and `untitled` the prompts that were made again with no text."""

    content: bytes
    incomplete: list[str]
    filled: int
    untitled: int


def salvage(damaged: bytes, backup: bytes | None) -> Salvaged:
    """Copy every sound row into new tables. Where a table has holes, the backup fills them."""
    with closing(new_connection()) as new:
        with closing(_Source(damaged)) as old:
            incomplete = [table for table in expected_tables() if not _copy(old, new, table)]
        filled = 0
        if backup:
            with closing(_Source(backup)) as old:
                filled = sum(_fill(old, new, table) for table in incomplete)
        untitled = _make_lost_prompts(new)
        while loose := new.execute("PRAGMA foreign_key_check").fetchall():
            for table, row, _, _ in loose:
                _unhook(new, table, row)
                incomplete += [table] * (table not in incomplete)
        new.commit()
        return Salvaged(new.serialize(), incomplete, filled, untitled)


class _Source:
    """A database that may be damaged anywhere."""

    def __init__(self, content: bytes) -> None:
        self._connection = old = sqlite3.connect(":memory:")
        self.close, self._tables = old.close, list[str]()
        old.text_factory = _text_or_bytes
        with suppress(*_FAILURES):
            # Without the mark of a write-ahead log, which a copy in memory cannot use.
            old.deserialize(content[:18] + b"\x01\x01" + content[20:])
            old.execute("PRAGMA trusted_schema = OFF")
            old.execute("PRAGMA cell_size_check = ON")
            old.execute("PRAGMA writable_schema = ON")  # Reads on past a cut or a broken entry.
            self._tables = stored_tables(lambda statement: old.execute(statement).fetchall())

    def rows(self, table: str, wanted: list[str]) -> tuple[list[_Row], bool]:
        """Return what can be read of a table, some of it twice, and whether that was all."""
        found, whole, columns = list[Any](), False, list[str]()
        with suppress(*_FAILURES):
            if table in self._tables:
                columns = [c for c in _columns(self._connection, table) if c in wanted]
        if columns:
            select = f"SELECT rowid, {', '.join(columns)} FROM {table} NOT INDEXED"
            try:
                found.extend(self._connection.execute(f"{select} ORDER BY rowid"))
                whole = True
            except _FAILURES:
                found.extend(self._one_by_one(select))
        return [dict(zip(columns, row[1:], strict=True)) for row in found], whole

    def _one_by_one(self, select: str) -> Iterator[Any]:
        """A bad page ends a scan, but the rows beyond it can still be asked for by number."""
        last, number = 0, 1
        while number < _HIGHEST_NUMBER:
            step = 1 + (number - last) // _EVERY_NUMBER
            with suppress(*_FAILURES):
                asked = f"{select} WHERE rowid >= ? ORDER BY rowid LIMIT 1"
                if (row := self._connection.execute(asked, (number,)).fetchone()) is None:
                    return
                if row[0] >= number:
                    yield row
                    last, number, step = row[0], row[0], 1
            number += step


def _text_or_bytes(stored: bytes) -> str | bytes:
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored


def _columns(connection: sqlite3.Connection, table: str) -> list[Any]:
    return [row[1] for row in connection.execute(f"PRAGMA table_info({table})")]


def _copy(old: _Source, new: sqlite3.Connection, table: str) -> bool:
    """Return whether all of the table was copied."""
    rows, whole = old.rows(table, _columns(new, table))
    return sum(_insert(new, table, row) for row in rows) == len(rows) and whole


def _fill(backup: _Source, new: sqlite3.Connection, table: str) -> int:
    """Add the rows that the table lacks, and count them."""
    rows, _ = backup.rows(table, _columns(new, table))
    if table == "lexicon":
        # No key stands for the word, so an entry that was corrected since would come back.
        words = {word for (word,) in new.execute("SELECT word FROM lexicon")}
        rows = [row | {"id": None} for row in rows if row["word"] not in words]
    added = [row for row in rows if _insert(new, table, row)]
    if table == "prompts":
        newest = max((row["id"] for row in backup.rows("takes", ["id"])[0]), default=0)
        new.executemany(_CHOOSE_LATER_TAKE, [(row["id"], newest) for row in added])
    return len(added)


def _insert(new: sqlite3.Connection, table: str, row: _Row) -> bool:
    """An impossible value gives way to its column's default, or else the row is lost."""
    sound = {c: v for c, v in row.items() if not isinstance(v, bytes) and is_sound(table, c, v)}
    insert = f"INSERT OR IGNORE INTO {table} ({', '.join(sound)})"
    try:
        added = new.execute(f"{insert} VALUES ({', '.join('?' * len(sound))})", [*sound.values()])
    except _FAILURES:
        return False
    return added.rowcount == 1 and len(sound) == len(row)


def _make_lost_prompts(new: sqlite3.Connection) -> int:
    """A take's file is named after its prompt, so the take and its labels need not go with it.
    The one that was last worked on is chosen."""
    orphans = new.execute(
        """SELECT id, prompt, file FROM takes
           WHERE typeof(prompt) = 'integer' AND prompt NOT IN (SELECT id FROM prompts)
           ORDER BY (SELECT max(id) FROM annotations WHERE take = takes.id) DESC, id DESC"""
    ).fetchall()
    insert = "INSERT OR IGNORE INTO prompts (id, name, text, chosen_take) VALUES (?, ?, '', ?)"
    return sum(
        new.execute(insert, (prompt, name, take)).rowcount
        for take, prompt, file in orphans
        for name in (file.rsplit(".", 2)[0], file)
    )


def _unhook(new: sqlite3.Connection, table: str, row: int) -> None:
    """Drop a row that belongs to a lost one, but keep a prompt whose take is lost."""
    if table == "prompts":
        new.execute("UPDATE prompts SET chosen_take = NULL WHERE rowid = ?", (row,))
    else:
        new.execute(f"DELETE FROM {table} WHERE rowid = ?", (row,))
