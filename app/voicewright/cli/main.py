"""The `voicewright` program: the studio's window, or one command."""

import io
import multiprocessing
import os
import sys
from importlib.metadata import version
from pathlib import Path

from voicewright.errors import VoicewrightError, from_os


def main() -> None:
    multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        sys.exit(run(sys.argv[1:]))
    except Exception as error:  # noqa: BLE001 (the traceback goes to the log, not to the user)
        from voicewright.workflow.runtime.error_log import explain_unexpected

        sys.exit(f"Error: {explain_unexpected(error)}")


def run(arguments: list[str]) -> int:
    """Return the exit status: 0 for success, 1 for an explained error, 2 for wrong usage."""
    try:
        if arguments == ["--version"]:
            print(f"Voicewright {version('voicewright')}")
            return 0
        if not arguments:
            return _open_studio(None)
        from voicewright.cli.command_table import COMMAND_NAMES, app

        first = arguments[0]
        is_path = Path(first).exists() or Path(first).name != first
        if len(arguments) == 1 and first not in COMMAND_NAMES and is_path:
            return _open_studio(Path(first))
        app(arguments, prog_name="voicewright")
    except SystemExit as exit_request:
        return exit_request.code if isinstance(exit_request.code, int) else 0
    except VoicewrightError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"Error: {from_os(error)}", file=sys.stderr)
        return 1
    except MemoryError:
        print("Error: Memory ran out. Close other programs and try again.", file=sys.stderr)
        return 1
    return 0


def _open_studio(folder: Path | None) -> int:
    display_variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, display_variables)):
        raise VoicewrightError(
            "There is no display to open the studio on. See “voicewright --help” for the commands."
        )
    from voicewright.gui.application import run_studio

    return run_studio(folder)
