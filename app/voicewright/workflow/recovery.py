"""Checking a project, mending its database, and going back to a backup."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from voicewright.errors import DamagedError, FileError, VoicewrightError, from_os
from voicewright.formats.files import read_bytes, safe_stem, write_whole
from voicewright.project.annotations import Annotations
from voicewright.project.backups import Backup, Backups, Reason
from voicewright.project.corpus import Corpus, file_digest
from voicewright.project.database import FORMAT, Database, has_foreign_journal
from voicewright.project.folder import (
    BACKUPS,
    DATABASE,
    JOB_LOCK,
    JOURNAL,
    TAKES,
    WINDOW_LOCK,
    holding,
    inspect_folder,
    lock_of,
)
from voicewright.project.project import Project, project_folder
from voicewright.project.salvage import salvage
from voicewright.workflow.corpus.importing import examine

_MISSING = "Its file is missing. Put it back, or import or record it again."


@dataclass(frozen=True)
class Described:
    """A backup with what it holds, or the `problem` that keeps it from being restored."""

    backup: Backup
    format: int = 0
    recordings: int = 0
    checked: int = 0
    problem: str = ""


def described_backups(folder: Path) -> Iterator[Described]:
    """Yield the project's backups, the newest first. Its database need not be sound."""
    for backup in Backups(project_folder(folder) / BACKUPS).all():
        yield _described(backup)


def _described(backup: Backup) -> Described:
    try:
        with closing(Database(backup.path, read_bytes(backup.path))) as database:
            database.snapshot()
            recordings = Corpus(database, backup.path.parent).recorded_count()
            checked = Annotations(database).checked_count()
            return Described(backup, database.format, recordings, checked)
    except DamagedError:
        return Described(backup, problem="It is damaged.")
    except FileError as error:
        return Described(backup, problem=error.problem)


def back_up(project: Project) -> Backup:
    return project.backups.add(project.database.snapshot(), Reason.MANUAL)


def restore(folder: Path, name: str | None = None) -> list[str]:
    """Go back to a backup, by its file's name or its number, or else to the newest that
    differs. What is replaced becomes a backup too. Return sentences that say what was done."""
    return restorer(folder, name)()


def restorer(folder: Path, name: str | None) -> Callable[[], list[str]]:
    """Return what restores a backup later. It is read now, since closing the project makes
    another, and the rotation may then remove it."""
    inspect_folder(folder := project_folder(folder))
    chosen = _named(folder, name) if name else _last_other(folder)
    if chosen is None:
        raise FileError(folder, "It has no sound backup. Restore the folder from a copy.")
    content = read_bytes(chosen.backup.path)

    def go_back() -> list[str]:
        with _alone_in(folder):
            with suppress(DamagedError):
                _settle(folder)
            began = datetime.now(UTC)
            kept = _replace(folder, content, Reason.RESTORE)
            # Or else the newest backup, which mending draws on, would be the abandoned state.
            # It is dated so that the copy which undoes this stays first in the list.
            Backups(folder / BACKUPS).add(content, Reason.RESTORED, began)
            return [f"Restored {_dated(chosen.backup)}.", *kept, *_take_in_strays(folder)]

    return go_back


def _dated(backup: Backup) -> str:
    return f"the backup of {backup.made.astimezone():%Y-%m-%d %H:%M}"


def _named(folder: Path, name: str) -> Described:
    for number, backup in enumerate(Backups(folder / BACKUPS).all(), start=1):
        if Path(name).name in {str(number), backup.path.name}:
            if (found := _described(backup)).problem:
                raise FileError(backup.path, f"{found.problem} Choose another backup.")
            return found
    raise FileError(folder, f"It has no backup “{name}”. See “voicewright backup --list”.")


def _to_go_back_to(folder: Path) -> Iterator[Described]:
    replaced = {Reason.RESTORE, Reason.MEND}
    return (d for d in described_backups(folder) if not (d.problem or d.backup.reason in replaced))


def _last_other(folder: Path) -> Described | None:
    """A job ends with a backup, and going back to that would undo nothing."""
    present = read_bytes(folder / DATABASE) if (folder / DATABASE).is_file() else None
    newest = None
    for found in _to_go_back_to(folder):
        if found.backup.reason is Reason.RESTORED or read_bytes(found.backup.path) != present:
            return found
        newest = newest or found
    return newest


def mend(folder: Path) -> list[str]:
    """Rebuild a damaged database from all that can be read of it and of the newest backup, and
    enter the takes that it lacks. Return sentences that say what was done."""
    folder, done = project_folder(folder), []
    with _alone_in(folder):
        try:
            _settle(folder)
        except DamagedError:
            done = _rebuild(folder)
        return done + _take_in_strays(folder)


def _rebuild(folder: Path) -> list[str]:
    path = folder / DATABASE
    backup = next((d.backup for d in _to_go_back_to(folder) if d.format == FORMAT), None)
    rescued = salvage(
        read_bytes(path) if path.exists() else b"", read_bytes(backup.path) if backup else None
    )
    with closing(Database(path, rescued.content)) as database:
        if not database.has_setting("language"):
            raise FileError(
                path,
                "Too little of it can be read to mend it. Restore a backup, or make a new project "
                f"and import the recordings in {folder / TAKES}.",
            )
    done = ["The database was rebuilt."]
    if rescued.incomplete:
        done.append(f"These tables could not be read whole: {', '.join(rescued.incomplete)}.")
    if rescued.untitled:
        done.append(f"Recordings that lost their text: {rescued.untitled}. Import it again.")
    if backup and rescued.filled:
        done.append(
            f"{rescued.filled} rows came from {_dated(backup)}, so check your latest edits."
        )
    return done + _replace(folder, rescued.content, Reason.MEND)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    inspect_folder(folder)
    with holding(lock_of(folder, WINDOW_LOCK)), holding(lock_of(folder, JOB_LOCK)):
        yield


def _settle(folder: Path) -> None:
    """Let SQLite undo an edit that was cut off, and raise if the database is damaged."""
    if has_foreign_journal(folder / DATABASE):
        (folder / JOURNAL).unlink()
    if not (folder / DATABASE).exists():
        raise DamagedError(folder / DATABASE)
    with closing(Database(folder / DATABASE)) as database:
        database.verify(thorough=True)


def _replace(folder: Path, content: bytes, reason: Reason) -> list[str]:
    path, kept = folder / DATABASE, []
    if path.exists():
        Backups(folder / BACKUPS).add(read_bytes(path), reason)
        kept.append("What it replaced is kept among the backups.")
    try:
        # A journal of the old file would be played into the new one.
        for leftover in (JOURNAL, f"{DATABASE}-wal", f"{DATABASE}-shm"):
            (folder / leftover).unlink(missing_ok=True)
    except OSError as error:
        raise from_os(error) from error
    write_whole(path, content, durable=True)
    return kept


def _take_in_strays(folder: Path) -> list[str]:
    """A take that is newer than the database goes back to its prompt, which its name gives."""
    entered, left = 0, 0
    with Project(folder) as project:
        prompts = {safe_stem(prompt.name): prompt for prompt in project.corpus.prompts()}
        for path in _strays(project):
            if (prompt := prompts.get(path.name.rsplit(".", 2)[0])) is None:
                left += 1
                continue
            content = read_bytes(path)
            if any(take.digest == file_digest(content) for take in project.corpus.takes(prompt.id)):
                continue
            facts = examine(content, path)
            choose = prompt.take is None and not facts.problem
            project.corpus.put_take(
                prompt.id, path.name, file_digest(content), facts, choose=choose
            )
            entered += 1
    done = [f"Takes that were given back to their prompts: {entered}."] * bool(entered)
    return done + [f"Files in {folder / TAKES} that belong to no prompt: {left}."] * bool(left)


def _strays(project: Project) -> list[Path]:
    """Return them oldest first. One with a note beside it is the recording booth's to recover."""
    known = project.corpus.take_files()
    paths = [path for path in (project.folder / TAKES).glob("[!.]*.*.*") if path.is_file()]
    noted = {path.stem for path in paths if path.suffix == ".unfinished"}
    strays = (p for p in paths if not {p.name, p.stem} & noted and p.name not in known)
    return sorted(strays, key=lambda path: path.stat().st_mtime)


def missing_takes(project: Project) -> list[tuple[str, str]]:
    """Return the name of each prompt whose chosen take has no file, and what to do about it."""
    return [(name, _MISSING) for name in project.corpus.without_audio()]


def faults_of(project: Project) -> Iterator[tuple[str, str]]:
    """Read every take and voice, and yield what is wrong with which. Damage to the database
    is raised."""
    from voicewright.workflow.synthesis.synthesiser import Synthesiser

    project.database.verify(thorough=True)
    for prompt in project.corpus.prompts():
        for take in project.corpus.takes(prompt.id):
            place = f"{TAKES}/{take.path.name}"
            if not take.path.is_file():
                yield place, _MISSING
            elif file_digest(read_bytes(take.path)) != take.digest:
                yield place, "It has changed since it was stored. Import or record it again."
    for path in sorted((project.folder / "voices").glob("[!.]*/")):
        try:
            Synthesiser(project.voices.find(path.name))
        except VoicewrightError as error:
            yield path.name, str(error)


def back_up_quietly(folder: Path) -> None:
    """Make a routine backup. A failure is not reported, since the user did not ask for it."""
    with suppress(FileError), Project(folder) as project:
        project.backups.keep(project.database)
