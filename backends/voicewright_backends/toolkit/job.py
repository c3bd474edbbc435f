"""A run of a toolkit in stages, which goes on from the last whole one after an interruption."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from voicewright_backends.contracts import Stage, Workspace
from voicewright_backends.toolkit.diagnosis import ToolkitError
from voicewright_backends.toolkit.files import remove
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.logs import begin, log_path
from voicewright_backends.toolkit.runner import Report, Runner

_Result = TypeVar("_Result")
_WHOLE = "whole.json"


class Job:
    """Each stage writes only in a folder of its own name, and reads those before it.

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
        self,
        name: str,
        shown: tuple[Stage, float, float],
        work: Callable[[str, Report], _Result],
    ) -> _Result:
        """Return what `work` returns, now or in an earlier run. That must be plain JSON data.

        `work` gets the stage's folder, and its reports span the `shown` part of a `Stage`.
        """
        stage, first, last = shown

        def report(done: float) -> None:
            self.workspace.progress(stage, first + (last - first) * done)

        report(0)
        record = self._record(name) if self._resuming else None
        if record is None:
            self._resuming = False
            self.remove(name)
            (self.folder / name).mkdir()
            record = {"result": work(name, report), "sizes": self._sizes(name)}
            self.write(f"{name}/{_WHOLE}", json.dumps(record))
        report(1)
        result: _Result = record["result"]
        return result

    def _record(self, name: str) -> dict[str, Any] | None:
        try:
            record: dict[str, Any] = json.loads(self.read(f"{name}/{_WHOLE}"))
            return record if record["sizes"] == self._sizes(name) and "result" in record else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def _sizes(self, name: str) -> dict[str, int]:
        paths = (path for path in (self.folder / name).iterdir() if path.name != _WHOLE)
        return {path.name: path.stat().st_size for path in paths if path.is_file()}


@contextmanager
def job_for(
    toolkit: Toolkit,
    workspace: Workspace,
    *,
    inputs: object,
    names: Mapping[str, str],
    patience_s: float = float("inf"),
) -> Iterator[Job]:
    """Yield the job whose inputs have this `repr`. Its files are kept only if it does not end."""
    key = hashlib.sha256(f"{toolkit.stamp()} {inputs!r}".encode(errors="replace")).hexdigest()[:12]
    log = log_path(workspace.cache, toolkit.kind)
    folder = log.parent / f"{toolkit.kind}-{key}"
    # One other stays, because a build may align twice and be stopped in the second run.
    others = [path for path in log.parent.glob(f"{toolkit.kind}-*") if path != folder]
    for other in sorted(others, key=lambda path: path.lstat().st_mtime)[:-1]:
        remove(other)
    if folder.is_symlink():
        folder.unlink()
    remove(folder / "input")
    folder.mkdir(parents=True, exist_ok=True)
    begin(log, toolkit, names)
    try:
        yield Job(Runner(toolkit, folder, log, names, patience_s=patience_s), workspace)
    except ToolkitError as error:
        raise ToolkitError(f"{toolkit.title}: {error}", error.log, log) from error
    remove(folder)
