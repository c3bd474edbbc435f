"""A child process for long tasks, so that they can neither freeze nor crash the window."""

import ctypes
import multiprocessing
import os
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from voicewright.errors import VoicewrightError, from_os
from voicewright.workflow.runtime.progress import Progress
from voicewright_backends.toolkit.error_messages import ToolkitError

_BELOW_NORMAL = 0x4000


@dataclass(frozen=True)
class Finished:
    result: Any


@dataclass(frozen=True)
class Failed:
    """A task's failure. `details` is a toolkit's log, or a traceback if it was `unexpected`."""

    message: str
    details: str = ""
    unexpected: bool = False


Event = Progress | Finished | Failed


class Worker:
    """A child process that runs tasks one after another.

    A task is a module-level function. It is called with a listener for progress, then its own
    arguments. Project data is written atomically, so a task is stopped by killing the process.
    """

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, child_pipe = context.Pipe()
        self._process = context.Process(target=_serve, args=(child_pipe,), daemon=True)
        self._process.start()
        child_pipe.close()

    def start(self, task: Callable[..., object], *arguments: object) -> None:
        try:
            self._pipe.send((task, arguments))
        except OSError:
            self._process.kill()  # `events` reports it.

    def events(self, wait_s: float = 0) -> list[Event]:
        """Return what has happened since the last call. `Finished` or `Failed` ends a task."""
        events: list[Event] = []
        try:
            while self._pipe.poll(0 if events else wait_s):
                events.append(self._pipe.recv())
        except (EOFError, OSError):
            self._process.join(1)
            message = "The work stopped unexpectedly, perhaps for lack of memory. Nothing was lost."
            events.append(Failed(message, f"The process ended with code {self._process.exitcode}."))
        return events

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def lower_priority() -> None:
    """Lower this process's scheduling priority. It cannot be raised again."""
    if sys.platform == "win32":
        kernel = ctypes.windll.kernel32
        kernel.SetPriorityClass(ctypes.c_void_p(kernel.GetCurrentProcess()), _BELOW_NORMAL)
    else:
        os.nice(5)


def _serve(pipe: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        try:
            task, arguments = pipe.recv()
        except EOFError:
            return
        try:
            pipe.send(Finished(task(pipe.send, *arguments)))
        except VoicewrightError as error:
            cause = error.__cause__
            pipe.send(Failed(str(error), cause.log if isinstance(cause, ToolkitError) else ""))
        except OSError as error:
            pipe.send(Failed(str(from_os(error))))
        except Exception as error:  # noqa: BLE001 (every error must be reported to the window)
            message = f"Something unexpected went wrong: {error!r}. Nothing was lost."
            pipe.send(Failed(message, traceback.format_exc(), unexpected=True))


def _end_with_parent() -> None:
    """Exit when the parent dies, so that no orphaned build keeps the project's lock."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
