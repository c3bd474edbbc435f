"""`project.sqlite`: its tables, its format version and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from voicewright.errors import FileError

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"VWrt")
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE prompts (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    text TEXT NOT NULL,
    chosen_take INTEGER REFERENCES takes
);
CREATE TABLE takes (
    id INTEGER PRIMARY KEY,
    prompt INTEGER NOT NULL REFERENCES prompts,
    file TEXT NOT NULL,
    digest TEXT NOT NULL,
    sample_rate INTEGER NOT NULL,
    duration_s REAL NOT NULL,
    channel INTEGER NOT NULL,
    note TEXT NOT NULL,
    problem TEXT NOT NULL,
    UNIQUE (prompt, digest)
);
CREATE TABLE annotations (
    id INTEGER PRIMARY KEY,
    take INTEGER NOT NULL REFERENCES takes,
    author TEXT NOT NULL,
    checked INTEGER NOT NULL,
    digest TEXT NOT NULL,
    tiers TEXT NOT NULL,
    UNIQUE (take, author)
);
CREATE INDEX layers ON annotations (take, author, checked, digest);
CREATE TABLE verdicts (
    take INTEGER PRIMARY KEY REFERENCES takes,
    inputs TEXT NOT NULL,
    problem TEXT NOT NULL,
    misfit REAL,
    guessed TEXT NOT NULL
);
CREATE TABLE lexicon (id INTEGER PRIMARY KEY, word TEXT NOT NULL, phones TEXT NOT NULL);
CREATE INDEX words ON lexicon (word);
"""


def empty_database(settings: dict[str, str]) -> bytes:
    """Return the content of a new project's file."""
    connection = sqlite3.connect(":memory:")
    try:
        connection.executescript(_SCHEMA)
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
