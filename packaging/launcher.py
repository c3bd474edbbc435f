"""The frozen studio's entry point. It adapts the environment, then runs the command line."""

import ctypes.util
import multiprocessing
import os
import sys
from pathlib import Path

import platformdirs

from frozen_environment import restore_environment

_LIBRARY = Path(__file__).parent


def _find_bundled_libraries() -> None:
    """Make `find_library` look in the bundle first, so that sounddevice finds our PortAudio."""
    find_in_system = ctypes.util.find_library

    def find_library(name: str) -> str | None:
        return next(map(str, _LIBRARY.glob(f"lib{name}.so*")), None) or find_in_system(name)

    ctypes.util.find_library = find_library


def _set_numba_cache() -> None:
    """Give each executable its own numba cache, since numba discards what another compiled."""
    cache = platformdirs.user_cache_path("voicewright", appauthor=False)
    os.environ["NUMBA_CACHE_DIR"] = str(cache / "kernels" / Path(sys.executable).stem)


def _supply_streams() -> None:
    """Supply stdout and stderr, which Windows programs without a console lack but libraries use."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


if __name__ == "__main__":
    _find_bundled_libraries()
    restore_environment()
    _set_numba_cache()
    _supply_streams()
    multiprocessing.freeze_support()
    if os.environ.get("VOICEWRIGHT_SELF_TEST"):
        from self_test import main
    else:
        from voicewright.cli.main import main
    main()
