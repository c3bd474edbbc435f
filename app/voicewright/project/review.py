"""Records of boundary correction: doubts, the refiner's training rounds, and assignments."""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from voicewright.formats.tiers import Interval
from voicewright.project.database import Database


class Doubt(NamedTuple):
    """A reason to distrust the boundary at `time_s`. `phone` is the phone that causes it."""

    time_s: float
    score: float
    kind: str
    phone: str = ""
    length_ms: int = 0
    usual_ms: int = 0


class Doubts(NamedTuple):
    """How doubtful a whole recording is, and its doubtful places, worst first."""

    score: float
    places: tuple[Doubt, ...]


class RefinerRound(NamedTuple):
    """Cross-validated percentages of boundaries within 20 ms, for the `recordings` then checked:
    from the aligner, after removing each boundary type's mean shift, and after the refiner."""

    inputs: str
    recordings: int
    speech_s: float
    aligned: float
    shifted: float
    refined: float


class Assignment(NamedTuple):
    """A take sent to a person as `stem`.TextGrid. `sent` is the fingerprint of its tiers."""

    take: int
    person: str
    stem: str
    sent: str


class Review:
    def __init__(self, database: Database) -> None:
        self._run, self._transaction = database.run, database.transaction
        self._parsing = database.parsing

    def doubts(self) -> dict[int, Doubts]:
        with self._parsing():
            return {
                take: Doubts(score, tuple(map(Doubt._make, json.loads(places))))
                for take, score, places in self._run("SELECT take, score, places FROM doubts")
            }

    def put_doubts(self, take: int, doubts: Doubts | None) -> None:
        self._run("DELETE FROM doubts WHERE take = ?", take)
        if doubts is not None:
            places = json.dumps(doubts.places)
            self._run("INSERT INTO doubts VALUES (?, ?, ?)", take, doubts.score, places)

    def drop_doubts(self) -> None:
        self._run("DELETE FROM doubts")

    def rounds(self) -> list[RefinerRound]:
        return [RefinerRound(*row[1:]) for row in self._run("SELECT * FROM rounds ORDER BY id")]

    def held_out(self) -> dict[int, list[Interval]]:
        """Return the last round's alignments by take."""
        rows = self._run("SELECT take, phones FROM held_out")
        with self._parsing():
            return {take: list(map(Interval._make, json.loads(phones))) for take, phones in rows}

    def add_round(self, latest: RefinerRound, held_out: Mapping[int, Sequence[Interval]]) -> None:
        with self._transaction():
            self._run("INSERT INTO rounds VALUES (NULL, ?, ?, ?, ?, ?, ?)", *latest)
            self._run("DELETE FROM held_out")
            for take, phones in held_out.items():
                self._run("INSERT INTO held_out VALUES (?, ?)", take, json.dumps(phones))

    def assignments(self) -> list[Assignment]:
        return [Assignment(*row) for row in self._run("SELECT * FROM assignments ORDER BY person")]

    def is_assigned(self, take: int, person: str) -> bool:
        query = "SELECT 1 FROM assignments WHERE take = ? AND person = ?"
        return bool(self._run(query, take, person))

    def put_assignment(self, assignment: Assignment) -> None:
        self._run("INSERT OR REPLACE INTO assignments VALUES (?, ?, ?, ?)", *assignment)

    def praat_files(self) -> dict[int, str]:
        return {row[0]: row[1] for row in self._run("SELECT take, digest FROM praat_files")}

    def put_praat_file(self, take: int, digest: str) -> None:
        self._run("INSERT OR REPLACE INTO praat_files VALUES (?, ?)", take, digest)
