"""An Xvfb screen and xdotool, run outside the chroot so that they add no libraries to it."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from places import run

_Result = TypeVar("_Result")
_SCREENSHOT = """import sys
from PySide6.QtGui import QGuiApplication
QGuiApplication([]).primaryScreen().grabWindow(0).save(sys.argv[1])"""


@contextmanager
def virtual_screen() -> Iterator[str]:
    """Set DISPLAY to a new screen, and yield it."""
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1366x768x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout is not None
            os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
            yield os.environ["DISPLAY"]
        finally:
            server.terminate()


def wait_for(what: str, poll: Callable[[], _Result], *, every_s: float = 0.03) -> _Result:
    deadline = time.monotonic() + 300
    while not (result := poll()):
        if time.monotonic() > deadline:
            sys.exit(f"FAILED: {what} did not come.")
        time.sleep(every_s)
    return result


def window_of(process: subprocess.Popen[str], title: str) -> str:
    """Wait until a window whose title matches a pattern is on the screen, and return its number."""

    def poll() -> str:
        if process.poll() is not None:
            sys.exit(f"FAILED: the studio ended with status {process.returncode}.")
        command = ["xdotool", "search", "--onlyvisible", "--limit", "1", "--name", title]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout

    return wait_for(f"The window “{title}”", poll).strip()


def press(window: str, *keys: str) -> None:
    run("xdotool", "windowfocus", "--sync", window, "sleep", "0.5", "key", "--delay", "500", *keys)


def screenshot(path: Path) -> None:
    time.sleep(1)
    run(sys.executable, "-c", _SCREENSHOT, path)
