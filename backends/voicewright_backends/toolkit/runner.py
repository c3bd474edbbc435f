"""Running a toolkit's programs in parallel, logging them, and checking their output files."""

import shlex
import subprocess
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from voicewright_backends.cores import core_count
from voicewright_backends.toolkit import processes
from voicewright_backends.toolkit.error_messages import ToolkitError, diagnose
from voicewright_backends.toolkit.files import remove
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.logs import append_to_log, log_end

Report = Callable[[float], None]


@dataclass(frozen=True)
class Command:
    """A program to run, and the `outputs` that it must write. Its progress is the number of times
    that it has printed `mark`, divided by `marks`."""

    program: str
    arguments: Sequence[str]
    outputs: Sequence[str] = ()
    mark: str = ""
    marks: int = 1


@dataclass(frozen=True)
class CommandOutcome:
    output: str
    fault: str | None


@dataclass(frozen=True)
class _Running:
    command: Command
    process: subprocess.Popen[bytes]
    output: Path
    began: float = field(default_factory=time.monotonic)

    def text(self) -> str:
        return self.output.read_text(encoding="utf-8", errors="replace")

    def progress(self) -> float:
        mark, marks = self.command.mark, self.command.marks
        return min(self.text().count(mark) / marks, 1.0) if mark else 0.0


def parts_of(report: Report, count: int) -> list[Report]:
    """Return a progress callback for each of `count` equal parts of some work."""

    def part(index: int) -> Report:
        return lambda done: report((index + done) / count)

    return [part(index) for index in range(count)]


@dataclass(frozen=True)
class Runner:
    """Runs commands in `folder`, which may have any name since they get only relative ASCII paths.

    `names` describes each alias in errors. `timeout_s` applies to a whole batch of commands.
    """

    toolkit: Toolkit
    folder: Path
    log: Path
    names: Mapping[str, str] = field(default_factory=dict)
    cores: int = field(default_factory=core_count)
    timeout_s: float = float("inf")

    def run(self, *commands: Command, report: Report = lambda done: None) -> list[str]:
        """Return what each command printed. The first to fail stops them all."""
        return [outcome.output for outcome in self._run(commands, report, strict=True)]

    def attempt(
        self, *commands: Command, report: Report = lambda done: None
    ) -> list[CommandOutcome]:
        """Run commands, and return each one's outcome instead of raising if it fails."""
        return self._run(commands, report, strict=False)

    def failure(self, fault: str) -> ToolkitError:
        return ToolkitError(fault, log_end(self.log))

    def _run(
        self, commands: Sequence[Command], report: Report, *, strict: bool
    ) -> list[CommandOutcome]:
        waiting, began = list(enumerate(commands))[::-1], time.monotonic()
        running: dict[int, _Running] = {}
        outcomes: dict[int, CommandOutcome] = {}
        pause_s, progress = 0.001, 0.0
        try:
            while waiting or running:
                while waiting and len(running) < self.cores:
                    number, command = waiting.pop()
                    running[number], pause_s = self._start(command), 0.001
                time.sleep(pause_s)
                pause_s = min(1.2 * pause_s, 0.1)
                for number, child in list(running.items()):
                    if child.process.poll() is not None:
                        outcomes[number] = outcome = self._finish(running.pop(number))
                        if strict and outcome.fault:
                            raise self.failure(outcome.fault)
                    elif time.monotonic() - began > self.timeout_s:
                        program = self.toolkit.program(child.command.program)
                        raise self.failure(f"{program} does not finish. Install it again.")
                under_way = sum(child.progress() for child in running.values())
                progress = max(progress, len(outcomes) + under_way)
                report(progress / len(commands))
        finally:
            for child in running.values():
                child.process.kill()
                child.process.wait()
                self._finish(child)
        return [outcomes[number] for number in range(len(commands))]

    def _start(self, command: Command) -> _Running:
        program = self.toolkit.program(command.program)
        for name in command.outputs:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            remove(self.folder / name)
        output = self.folder / f"{uuid.uuid4().hex}.out"
        with output.open("wb") as file:
            try:
                process = processes.start([str(program), *command.arguments], self.folder, file)
            except OSError as error:
                raise self.failure(
                    f"{program} cannot be started: {error.strerror}. It may have been built for "
                    "another system; build or download it again."
                ) from error
        return _Running(command, process, output)

    def _finish(self, child: _Running) -> CommandOutcome:
        command, output, status = child.command, child.text(), child.process.returncode
        remove(child.output)
        line = shlex.join([command.program, *command.arguments])
        took_s = time.monotonic() - child.began
        append_to_log(self.log, f"$ {line}\n{output}[status {status} after {took_s:.1f} s]\n\n")
        paths = {name: self.folder / name for name in command.outputs}
        missing = [name for name, p in paths.items() if not p.exists() or not p.stat().st_size]
        fault = diagnose(command.arguments, status, output, missing, self.names)
        return CommandOutcome(output, fault and f"{command.program} {fault}")
