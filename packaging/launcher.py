"""The frozen program's first lines, which hide from the rest that it is frozen."""

import ctypes.util
import multiprocessing
import os
import sys
from pathlib import Path

import platformdirs

_LIBRARY = Path(__file__).parent


def _find_bundled_libraries() -> None:
    """sounddevice asks the system's own index for PortAudio, and that knows nothing of ours."""
    find_in_system = ctypes.util.find_library

    def find_library(name: str) -> str | None:
        return next(map(str, _LIBRARY.glob(f"lib{name}.so*")), None) or find_in_system(name)

    ctypes.util.find_library = find_library


def _restore_environment() -> None:
    """Praat, HTK and the browser must not load our libraries in place of their own."""
    for name in ("QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if users_own := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = users_own
        # A child process of our own then sets the path up again for itself.
        os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


def _keep_kernels_with_the_user() -> None:
    """numba discards what another program file compiled, so each has a folder of its own."""
    cache = platformdirs.user_cache_path("voicewright", appauthor=False)
    os.environ["NUMBA_CACHE_DIR"] = str(cache / "kernels" / Path(sys.executable).stem)


def _supply_streams() -> None:
    """A Windows program without a console has none, and libraries write to them all the same."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


if __name__ == "__main__":
    _find_bundled_libraries()
    _restore_environment()
    _keep_kernels_with_the_user()
    _supply_streams()
    multiprocessing.freeze_support()
    if os.environ.get("VOICEWRIGHT_SELF_TEST"):
        from self_test import main
    else:
        from voicewright.cli.main import main
    main()
