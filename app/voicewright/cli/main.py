"""The `voicewright` program: the studio's window, or one command."""

import multiprocessing
import os
import sys
from functools import partial
from pathlib import Path

from voicewright.cli.program import exit_status, run_program
from voicewright.errors import VoicewrightError
from voicewright.version import installed_version


def main() -> None:
    multiprocessing.freeze_support()
    run_program(run)


def run(arguments: list[str]) -> int:
    return exit_status(partial(_dispatch, arguments))


def _dispatch(arguments: list[str]) -> int:
    if arguments == ["--version"]:
        print(f"Voicewright {installed_version()}")
        return 0
    if not arguments:
        return _open_studio(None)
    from voicewright.cli.command_table import COMMAND_NAMES, app

    first = arguments[0]
    is_path = Path(first).exists() or Path(first).name != first
    if len(arguments) == 1 and first not in COMMAND_NAMES and is_path:
        return _open_studio(Path(first))
    app(arguments, prog_name="voicewright")
    return 0


def _open_studio(folder: Path | None) -> int:
    display_variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, display_variables)):
        raise VoicewrightError(
            "There is no display to open the studio on. See “voicewright --help” for the commands."
        )
    from voicewright.gui.application import run_studio

    return run_studio(folder)
