"""Prompts and their takes."""

import hashlib
import json
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.audio import Samples, read_audio
from voicewright.formats.files import read_bytes, safe_stem, write_whole
from voicewright.project.database import Database


@dataclass(frozen=True)
class TakeFacts:
    """What is known of a take's audio. A take with a `problem` is kept but not used."""

    sample_rate: int = 0
    duration_s: float = 0.0
    channel: int = 0
    note: str = ""
    problem: str = ""


class Use(StrEnum):
    """The user's word on whether a take goes into the voice. `ALWAYS` overrules doubt."""

    IF_SOUND = "if sound"
    NEVER = "never"
    ALWAYS = "always"


@dataclass(frozen=True)
class Take:
    id: int
    path: Path
    digest: str
    facts: TakeFacts
    use: Use

    @property
    def key(self) -> str:
        """Changes whenever `samples` would."""
        return f"{self.digest}-{self.facts.channel}"

    def samples(self) -> Samples:
        """Return the channel that holds the speech."""
        if not self.path.is_file():
            raise FileError(self.path, "The take's file is missing. Import the recording again.")
        return read_audio(self.path).channels[:, self.facts.channel]


@dataclass(frozen=True)
class Verdict:
    """What alignment made of a take, given the `inputs` with this fingerprint.

    A `problem` that comes with a `misfit` is only a doubt: the take was aligned, but fits badly.
    """

    inputs: str
    problem: str = ""
    misfit: float | None = None
    guessed: tuple[str, ...] = ()


@dataclass(frozen=True)
class Prompt:
    """A text to be spoken, with its chosen take if it has one."""

    id: int
    name: str
    text: str
    take: Take | None
    verdict: Verdict | None


class Corpus:
    def __init__(self, database: Database, folder: Path) -> None:
        self._database, self._folder = database, folder

    def prompts(self) -> list[Prompt]:
        rows = self._database.run(
            """SELECT p.id, name, text, t.id, file, digest,
                      sample_rate, duration_s, channel, note, t.problem,
                      inputs, v.problem, misfit, guessed, use
               FROM prompts p LEFT JOIN takes t ON t.id = chosen_take
                              LEFT JOIN verdicts v ON v.take = t.id
               ORDER BY name"""
        )
        prompts = []
        for row in rows:
            take = verdict = None
            if row[3] is not None:
                take = Take(row[3], self._path(row[4]), row[5], TakeFacts(*row[6:11]), Use(row[15]))
            if row[11] is not None:
                verdict = Verdict(row[11], row[12], row[13], tuple(json.loads(row[14])))
            prompts.append(Prompt(row[0], row[1], row[2], take, verdict))
        return prompts

    def _path(self, file: str) -> Path:
        # Only the last part counts, so a project from elsewhere cannot point outside itself.
        return self._folder / "takes" / file.replace("\\", "/").rpartition("/")[2]

    def put_prompt(self, name: str, text: str | None) -> int:
        """Add a prompt, or change its text unless `text` is None; return its number."""
        rows = self._database.run(
            """INSERT INTO prompts (name, text) VALUES (?1, coalesce(?2, ''))
               ON CONFLICT (name) DO UPDATE SET text = coalesce(?2, text) RETURNING id""",
            name,
            text,
        )
        return int(rows[0][0])

    def store_audio(self, name: str, content: bytes, suffix: str) -> tuple[str, str]:
        """Keep audio exactly as it came, under a name of its own; return that and its digest."""
        digest = hashlib.sha256(content).hexdigest()[:32]
        path = self._path(f"{safe_stem(name)}.{digest[:8]}{suffix.lower()}")
        if not path.is_file() or read_bytes(path) != content:
            write_whole(path, content, durable=True)
        return path.name, digest

    def put_take(
        self, prompt: int, file: str, digest: str, facts: TakeFacts, *, choose: bool
    ) -> int:
        """Add stored audio as a take of `prompt`, unless it is one already; return its number."""
        with self._database.transaction():
            take = self._database.run(
                """INSERT INTO takes
                       (prompt, file, digest, sample_rate, duration_s, channel, note, problem)
                   VALUES (?, ?, ?, ?, ?, ?, ?, ?8)
                   ON CONFLICT (prompt, digest) DO UPDATE SET file = ?2, problem = ?8
                   RETURNING id""",
                *(prompt, file, digest, facts.sample_rate, facts.duration_s),
                *(facts.channel, facts.note, facts.problem),
            )[0][0]
            if choose:
                self._database.run("UPDATE prompts SET chosen_take = ? WHERE id = ?", take, prompt)
        return int(take)

    def put_use(self, take: int, use: Use) -> None:
        self._database.run("UPDATE takes SET use = ? WHERE id = ?", use.value, take)

    def put_verdict(self, take: int, verdict: Verdict | None) -> None:
        with self._database.transaction():
            self._database.run("DELETE FROM verdicts WHERE take = ?", take)
            if verdict is not None:
                self._database.run(
                    "INSERT INTO verdicts VALUES (?, ?, ?, ?, ?)",
                    *(take, verdict.inputs, verdict.problem, verdict.misfit),
                    json.dumps(verdict.guessed),
                )
