"""A toolkit run in checkpointed stages, which resumes after the last one that was completed."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from voicewright_backends.contracts import Stage, Workspace
from voicewright_backends.toolkit.error_messages import ToolkitError
from voicewright_backends.toolkit.files import remove
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.logs import log_heading, log_path
from voicewright_backends.toolkit.runner import Report, Runner

_Result = TypeVar("_Result")
_CHECKPOINT = "whole.json"


class Job:
    """A run's working folder. Each stage writes only its own subfolder, and reads earlier ones.

    Settings and lists of files can make HTK run other programs, and a cache may come from anyone,
    so those are written afresh before each use and never taken from an earlier run.
    """

    def __init__(self, runner: Runner, workspace: Workspace) -> None:
        self.runner, self.folder, self.workspace = runner, runner.folder, workspace
        self._resuming = True

    def write(self, name: str, content: str | bytes) -> str:
        """Write a file for the programs, and return its name."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8", errors="replace")

    def remove(self, name: str) -> None:
        remove(self.folder / name)

    def stage(
        self, name: str, span: tuple[Stage, float, float], work: Callable[[str, Report], _Result]
    ) -> _Result:
        """Return the result of `work`, or the one saved by an earlier run. It must be JSON data.

        `work` gets the stage's folder. Its progress fills `span`: a `Stage`, a start and an end.
        """
        stage, first, last = span

        def report(done: float) -> None:
            self.workspace.progress(stage, first + (last - first) * done)

        report(0)
        record = self._checkpoint(name) if self._resuming else None
        if record is None:
            self._resuming = False
            self.remove(name)
            (self.folder / name).mkdir()
            record = {"result": work(name, report), "sizes": self._sizes(name)}
            self.write(f"{name}/{_CHECKPOINT}", json.dumps(record))
        report(1)
        result: _Result = record["result"]
        return result

    def _checkpoint(self, name: str) -> dict[str, Any] | None:
        try:
            record: dict[str, Any] = json.loads(self.read(f"{name}/{_CHECKPOINT}"))
            return record if record["sizes"] == self._sizes(name) and "result" in record else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def _sizes(self, name: str) -> dict[str, int]:
        paths = (path for path in (self.folder / name).iterdir() if path.name != _CHECKPOINT)
        return {path.name: path.stat().st_size for path in paths if path.is_file()}


@contextmanager
def job_for(
    toolkit: Toolkit,
    workspace: Workspace,
    *,
    inputs: object,
    names: Mapping[str, str],
    timeout_s: float = float("inf"),
) -> Iterator[Job]:
    """Yield the job keyed by the `repr` of `inputs`. Its folder is deleted once it succeeds."""
    key = hashlib.sha256(f"{toolkit.stamp()} {inputs!r}".encode(errors="replace")).hexdigest()[:12]
    log = log_path(workspace.cache, toolkit.kind)
    folder = log.parent / f"{toolkit.kind}-{key}"
    # One other job's folder stays, because a build may align twice and stop in the second run.
    others = [path for path in log.parent.glob(f"{toolkit.kind}-*") if path != folder]
    for other in sorted(others, key=lambda path: path.lstat().st_mtime)[:-1]:
        remove(other)
    if folder.is_symlink():
        folder.unlink()
    remove(folder / "input")
    folder.mkdir(parents=True, exist_ok=True)
    log_heading(log, toolkit, names)
    try:
        yield Job(Runner(toolkit, folder, log, names, timeout_s=timeout_s), workspace)
    except ToolkitError as error:
        raise ToolkitError(f"{toolkit.title}: {error}", error.log, log) from error
    remove(folder)
