"""Trying a toolkit on a tiny job, since programs that are present may still not work."""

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

_TRIALS = {ToolkitKind.HTK: try_htk, ToolkitKind.HTS: try_hts, ToolkitKind.ENGINE: try_engine}


def try_toolkit(kind: ToolkitKind) -> Readiness:
    if (before := readiness(kind)).condition is Condition.MISSING:
        return before
    found = toolkit(kind)
    result = Readiness(kind, Condition.READY, found.folder)
    with tempfile.TemporaryDirectory(prefix="voicewright-") as scratch, all_cores() as executor:
        try:
            _TRIALS[kind](found, Workspace(executor, Path(scratch)))
        except ToolkitError as error:
            result = Readiness(kind, Condition.BROKEN, found.folder, error.problem, error.log)
        except BackendError as error:
            result = Readiness(kind, Condition.BROKEN, found.folder, str(error))
    # Remembering only saves the next trial, so settings that cannot be written are no fault.
    with suppress(FileError):
        note_trial(found, passed=result.condition is Condition.READY)
    return result
