"""Running a toolkit's self-test, since programs that are installed may still not work."""

import tempfile
from contextlib import suppress
from pathlib import Path

from voicewright.errors import FileError
from voicewright.workflow.backends.toolkits import (
    Condition,
    Readiness,
    ToolkitKind,
    note_trial,
    readiness,
    toolkit,
)
from voicewright.workflow.runtime.workspace import all_cores
from voicewright_backends.contracts import BackendError, Workspace
from voicewright_backends.htk.self_test import try_htk
from voicewright_backends.hts.self_test import try_engine, try_hts
from voicewright_backends.toolkit.diagnosis import ToolkitError

_SELF_TESTS = {ToolkitKind.HTK: try_htk, ToolkitKind.HTS: try_hts, ToolkitKind.ENGINE: try_engine}


def try_toolkit(kind: ToolkitKind) -> Readiness:
    if (before := readiness(kind)).condition is Condition.MISSING:
        return before
    installed = toolkit(kind)
    result = Readiness(kind, Condition.READY, installed.folder)
    with tempfile.TemporaryDirectory(prefix="voicewright-") as scratch, all_cores() as executor:
        try:
            _SELF_TESTS[kind](installed, Workspace(executor, Path(scratch)))
        except ToolkitError as error:
            result = Readiness(kind, Condition.BROKEN, installed.folder, error.problem, error.log)
        except BackendError as error:
            result = Readiness(kind, Condition.BROKEN, installed.folder, str(error))
    # The stored result only avoids repeating the test, so failing to write it is not an error.
    with suppress(FileError):
        note_trial(installed, passed=result.condition is Condition.READY)
    return result
