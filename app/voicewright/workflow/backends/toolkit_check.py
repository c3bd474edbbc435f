"""Running a toolkit's self-test, since programs that are installed may still not work."""

import tempfile
from contextlib import suppress
from pathlib import Path

from voicewright.errors import FileError
from voicewright.workflow.backends.toolkits import (
    Readiness,
    ToolkitCondition,
    ToolkitKind,
    readiness,
    save_self_test,
    toolkit,
)
from voicewright.workflow.runtime.workspace import all_cores
from voicewright_backends.contracts import BackendError, Workspace
from voicewright_backends.htk.self_test import check_htk
from voicewright_backends.hts.self_test import check_engine, check_hts
from voicewright_backends.toolkit.error_messages import ToolkitError

_SELF_TESTS = {
    ToolkitKind.HTK: check_htk,
    ToolkitKind.HTS: check_hts,
    ToolkitKind.ENGINE: check_engine,
}


def run_self_test(kind: ToolkitKind) -> Readiness:
    if (before := readiness(kind)).condition is ToolkitCondition.MISSING:
        return before
    installed = toolkit(kind)
    result = Readiness(kind, ToolkitCondition.READY, installed.folder)
    with tempfile.TemporaryDirectory(prefix="voicewright-") as scratch, all_cores() as executor:
        try:
            _SELF_TESTS[kind](installed, Workspace(executor, Path(scratch)))
        except ToolkitError as error:
            result = Readiness(
                kind, ToolkitCondition.BROKEN, installed.folder, error.problem, error.log
            )
        except BackendError as error:
            result = Readiness(kind, ToolkitCondition.BROKEN, installed.folder, str(error))
    # The stored result only avoids repeating the test, so failing to write it is not an error.
    with suppress(FileError):
        save_self_test(installed, passed=result.condition is ToolkitCondition.READY)
    return result
