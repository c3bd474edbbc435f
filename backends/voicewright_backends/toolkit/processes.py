"""Starting programs that the system ends when this process ends, however that happens.

Cancelling a job kills its process, which then has no chance to stop what it started.
"""

import ctypes
import os
import signal
import struct
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, BinaryIO


def start(command: Sequence[str], folder: Path, output: BinaryIO) -> subprocess.Popen[bytes]:
    """Start `command` in `folder`. The calling thread must outlive it."""
    # HCONFIG names a configuration file that every HTK program would read besides ours.
    environment = {name: value for name, value in os.environ.items() if name != "HCONFIG"}
    launch: Callable[..., subprocess.Popen[Any]] = partial(
        subprocess.Popen,
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=subprocess.STDOUT,
    )
    if sys.platform == "win32":
        process = launch(creationflags=subprocess.CREATE_NO_WINDOW)
        handle = ctypes.c_void_p(int(process._handle))  # type: ignore[attr-defined]
        ctypes.windll.kernel32.AssignProcessToJobObject(_job_object(), handle)
        return process
    if sys.platform == "linux":
        set_parent_death_signal = 1
        # One prepared C call, so the forked child needs no lock that another thread may hold.
        return launch(preexec_fn=partial(_libc().prctl, set_parent_death_signal, signal.SIGKILL))
    return launch()


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)


if sys.platform == "win32":

    @cache
    def _job_object() -> ctypes.c_void_p:
        """Return a job whose members end when its only handle, which we hold, is closed."""
        kernel = ctypes.windll.kernel32
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        extended_limits, kill_on_close = 9, 0x2000
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64-bit Windows: 144 bytes, with flags at 16.
        limits = struct.pack("16xI124x", kill_on_close)
        kernel.SetInformationJobObject(job, extended_limits, limits, len(limits))
        return job
