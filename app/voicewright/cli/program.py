"""What the studio's program and the player's share: their streams, errors and exit status."""

import io
import sys
from collections.abc import Callable
from contextvars import copy_context
from typing import NoReturn

from voicewright.errors import VoicewrightError, from_os


def run_program(run: Callable[[list[str]], int]) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        sys.exit(run(sys.argv[1:]))
    except Exception as error:  # noqa: BLE001 (the traceback goes to the log, not to the user)
        from voicewright.workflow.runtime.error_log import explain_unexpected

        sys.exit(f"Error: {explain_unexpected(error)}")


def exit_status(command: Callable[[], int | None]) -> int:
    """Return 0 for success, 1 for an explained error, and 2 for wrong usage."""
    try:
        # A context variable that a command sets then ends with it.
        return copy_context().run(command) or 0
    except SystemExit as exit_request:
        return exit_request.code if isinstance(exit_request.code, int) else 0
    except VoicewrightError as error:
        print(f"Error: {error}", file=sys.stderr)
    except OSError as error:
        print(f"Error: {from_os(error)}", file=sys.stderr)
    except MemoryError:
        print("Error: Memory ran out. Close other programs and try again.", file=sys.stderr)
    return 1
