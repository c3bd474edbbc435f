"""Install the Windows installer in dist/, use what it installed, and uninstall it.

This replaces any Voicewright that the user has installed, so it is for a test machine.
"""

import ctypes
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from places import LIBRARY, SETUP, heading, megabytes
from trial import AWKWARD, Copy, require

assert sys.platform == "win32", "Run this on Windows."

import winreg  # noqa: E402

_ENTRY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\Voicewright"
_INSTALLED = Path(os.environ["LOCALAPPDATA"], "Programs", f"Voicewright {AWKWARD}")
_SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/Voicewright.lnk")


def main() -> None:
    heading(f"Installing {SETUP.name} ({megabytes(SETUP):.0f} MB) over an older copy")
    stale = _INSTALLED / LIBRARY / "stale.dll"
    stale.parent.mkdir(parents=True, exist_ok=True)
    stale.touch()
    # NSIS wants its folder last and without quotes.
    subprocess.run(f'"{SETUP}" /S /D={_INSTALLED}', check=True)
    require(not stale.exists(), "a file of the older copy was left")
    require(_SHORTCUT.exists() and _uninstaller(), "the Start menu or the list of apps lacks it")

    # The worst place for projects is the one that the uninstaller clears.
    projects = _INSTALLED / f"Projects {os.getpid()}"
    projects.mkdir()
    copy = Copy.of(_INSTALLED / "voicewright.exe", projects)
    heading("Using it")
    copy.test_itself()
    copy.read_languages()
    print(copy.ask("demo", AWKWARD), end="")
    print(f"A recogniser hears {copy.speak(AWKWARD)}.")
    _open_the_window(projects / f"{AWKWARD} ur")

    heading("Uninstalling")
    kept = {path: path.stat().st_size for path in projects.rglob("*")}
    subprocess.run(_uninstaller(), check=True)
    # The uninstaller goes on in a copy of itself, and removes its entry last.
    _wait_for("the uninstaller did not finish", lambda: not _uninstaller())
    left = [path for path in _INSTALLED.iterdir() if not path.name.startswith("Projects")]
    require(not left and not _SHORTCUT.exists(), f"something was left behind: {left}")
    require(kept == {p: p.stat().st_size for p in projects.rglob("*")}, "a project was changed")
    heading(f"Everything works, and the {len(kept)} files and folders of its projects are left")


def _open_the_window(project: Path) -> None:
    began = time.monotonic()
    with subprocess.Popen([_INSTALLED / "voicewright-studio.exe", project]) as studio:
        try:
            find, title = ctypes.windll.user32.FindWindowW, f"{project.name} – Voicewright"
            _wait_for("the window did not open", lambda: find(None, title))
            print(f"The window shows a project after {time.monotonic() - began:.1f} s.")
            status = subprocess.run([SETUP, "/S"], check=False).returncode
            require(status and studio.poll() is None, "the running studio was overwritten")
            close = 0x10
            ctypes.windll.user32.PostMessageW(find(None, title), close, 0, 0)
            require(studio.wait(60) == 0, "the studio did not end well")
        finally:
            studio.kill()


def _uninstaller() -> str:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, _ENTRY) as key:
            return str(winreg.QueryValueEx(key, "QuietUninstallString")[0])
    except OSError:
        return ""


def _wait_for(fault: str, condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 180
    while not condition():
        require(time.monotonic() < deadline, fault)
        time.sleep(0.1)


if __name__ == "__main__":
    main()
