"""`project.sqlite`: its format version and its transactions. The tables are in `schema/`."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from pathlib import Path

from voicewright.errors import FileError

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"VWrt")


def empty_database(settings: dict[str, str]) -> bytes:
    """Return the content of a new project's file."""
    connection = sqlite3.connect(":memory:")
    try:
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
        schema = resources.files("voicewright.project") / "schema"
        for file in sorted(schema.iterdir(), key=lambda file: file.name):
            connection.executescript(file.read_text(encoding="utf-8"))
        connection.executemany("INSERT INTO settings VALUES (?, ?)", settings.items())
        connection.commit()
        return connection.serialize()
    finally:
        connection.close()


class Database:
    """One connection, for one thread.

    The journal is SQLite's default and not a write-ahead log, so that between edits the one file
    is the whole database, and the folder can be copied or kept on a network drive.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._explained():
            self._connection = sqlite3.connect(path, timeout=30, isolation_level=None)
        try:
            self._check()
        except FileError:
            self.close()
            raise

    def _check(self) -> None:
        self.run("PRAGMA foreign_keys = ON")
        self.run("PRAGMA trusted_schema = OFF")
        if self.run("PRAGMA application_id")[0][0] != _APPLICATION_ID:
            raise FileError(self._path, "This is not a Voicewright project. Choose another folder.")
        if (found := self.run("PRAGMA user_version")[0][0]) > FORMAT:
            raise FileError(
                self._path,
                f"A newer Voicewright made this project (format {found}; this one reads {FORMAT}). "
                "Install the newer version to open it.",
            )

    def close(self) -> None:
        self._connection.close()

    def run(self, statement: str, *values: object) -> list[sqlite3.Row]:
        with self._explained():
            return self._connection.execute(statement, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Make everything inside durable together, or not at all. An inner one joins the outer."""
        if self._connection.in_transaction:
            yield
            return
        self.run("BEGIN IMMEDIATE")
        try:
            yield
            self.run("COMMIT")
        except BaseException:
            self._connection.rollback()
            raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            damaged = "The project's database is damaged. Restore it from a copy."
            problem = {
                sqlite3.SQLITE_BUSY: "Another program is changing the project. Try again soon.",
                sqlite3.SQLITE_READONLY: "The project is read-only. Copy it to a folder of yours.",
                sqlite3.SQLITE_CANTOPEN: "The project cannot be opened. Check its permissions.",
                sqlite3.SQLITE_FULL: "The disk is full. Free some space and try again.",
                sqlite3.SQLITE_IOERR: "The disk failed to read or write. Check it and try again.",
                sqlite3.SQLITE_CORRUPT: damaged,
                sqlite3.SQLITE_NOTADB: damaged,
            }.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            if problem is None:
                raise
            raise FileError(self._path, problem) from error
