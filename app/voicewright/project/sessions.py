"""Recording sessions, and what was noted about each take."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from voicewright.project.database import Database


class RecordingSession(NamedTuple):
    """One recording session."""

    id: int
    speaker: str
    began: str
    device: str
    noise_db: float | None
    takes: int
    accepted: int
    recorded_s: float


class Noted(NamedTuple):
    """`session` is None for an imported take, and `manner` empty until it is measured."""

    take: int
    session: int | None
    speaker: str | None
    is_chosen: bool
    manner: list[float]


class Sessions:
    def __init__(self, database: Database) -> None:
        self._database = database

    def begin(self, speaker: str, device: str) -> int:
        rows = self._database.run(
            "INSERT INTO sessions (speaker, began, device) VALUES (?, ?, ?) RETURNING id",
            *(speaker, datetime.now(UTC).isoformat(timespec="seconds"), device),
        )
        return int(rows[0][0])

    def put_noise(self, session: int, noise_db: float) -> None:
        self._database.run("UPDATE sessions SET noise_db = ? WHERE id = ?", noise_db, session)

    def all(self) -> list[RecordingSession]:
        """Return the sessions in which something was recorded, the oldest first."""
        rows = self._database.run(
            """SELECT s.id, speaker, began, device, noise_db, count(*), count(p.id), sum(duration_s)
               FROM sessions s JOIN take_notes n ON n.session = s.id JOIN takes t ON t.id = n.take
                    LEFT JOIN prompts p ON p.id = t.prompt AND chosen_take = t.id
               GROUP BY s.id ORDER BY s.id"""
        )
        return [RecordingSession(*row) for row in rows]

    def enter(self, take: int, session: int) -> None:
        self._database.run(
            """INSERT OR IGNORE INTO take_notes (take, session)
               VALUES (?, (SELECT id FROM sessions WHERE id = ?))""",
            *(take, session),
        )

    def put_manner(self, take: int, manner: Sequence[float]) -> None:
        self._database.run(
            """INSERT INTO take_notes (take, manner) VALUES (?1, ?2)
               ON CONFLICT (take) DO UPDATE SET manner = ?2""",
            *(take, json.dumps(manner)),
        )

    def put_findings(self, take: int, findings: Sequence[Sequence[object]]) -> None:
        self._database.run(
            """INSERT INTO take_notes (take, findings) VALUES (?1, ?2)
               ON CONFLICT (take) DO UPDATE SET findings = ?2""",
            *(take, json.dumps(findings)),
        )

    def findings(self, take: int) -> list[list[Any]] | None:
        """Return None for a take that has not been checked."""
        rows = self._database.run("SELECT findings FROM take_notes WHERE take = ?", take)
        with self._database.parsing():
            return json.loads(rows[0][0]) if rows and rows[0][0] else None

    def noted(self) -> list[Noted]:
        rows = self._database.run(
            """SELECT take, session, speaker, chosen_take IS take, manner
               FROM take_notes JOIN takes t ON t.id = take JOIN prompts p ON p.id = t.prompt
                    LEFT JOIN sessions s ON s.id = session ORDER BY take"""
        )
        with self._database.parsing():
            return [Noted(r[0], r[1], r[2], bool(r[3]), json.loads(r[4] or "[]")) for r in rows]
