"""Finding the Voicewright player, and talking to it in Speech Dispatcher's module protocol."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

MISSING = (
    "This voice needs Voicewright Player, which is not installed. Ask whoever gave you the voice "
    "for its setup program, and run that. The Voicewright studio will do too. Then restart NVDA."
)
_PROGRAMS = {"Voicewright Player": "voicewright-player", "Voicewright": "voicewright"}
_UNINSTALL = r"Software\Microsoft\Windows\CurrentVersion\Uninstall"
# The first start unpacks the voice, and a virus scanner may read all of the player.
_START_S = 60
_MARK = re.compile(r'<mark name="(-?\d+)"/>')


def find_player() -> str | None:
    """Look at VOICEWRIGHT_PLAYER, in the add-on, where the setup programs install, and on PATH."""
    carried = Path(__file__).parents[2] / "player" / "voicewright-player.exe"
    places = [Path(os.environ.get("VOICEWRIGHT_PLAYER", "")), carried]
    for title, program in _PROGRAMS.items():
        places += (folder / f"{program}.exe" for folder in _install_folders(title))
    found = [str(place) for place in places if place.is_absolute() and place.is_file()]
    return next(filter(None, [*found, *map(shutil.which, _PROGRAMS.values())]), None)


def _install_folders(title: str) -> Iterator[Path]:
    if sys.platform == "win32":
        import winreg

        entry = f"{_UNINSTALL}\\{title}"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, entry) as key:
            yield Path(winreg.QueryValueEx(key, "InstallLocation")[0])
    yield Path(os.environ.get("LOCALAPPDATA", ""), "Programs", title)


class StartError(OSError):
    """The player is missing, or cannot open the voice."""


class Player:
    """One thread speaks, and any other may stop or close. A player that dies is started again."""

    def __init__(self, voice: Path) -> None:
        self._voice, self._writing = voice, threading.Lock()
        self._is_speaking = self._is_closed = False
        self._start()

    def speak(
        self, settings: dict[str, str], ssml: str, is_wanted: Callable[[], bool]
    ) -> Iterator[bytes | int]:
        """Yield samples and indexes while the speech `is_wanted`. If the player dies, the indexes
        that remain are still yielded, since NVDA waits for them. Raise `StartError` if it has died
        and does not start again."""
        waiting = [int(index) for index in _MARK.findall(ssml)]
        if is_wanted() and not self._is_closed and self._child.poll() is not None:
            self._end_child()
            self._start()
        try:
            lines = "".join(f"{name}={value}\n" for name, value in settings.items())
            text = ssml.replace("\n", "&#10;")
            with self._writing:
                if not is_wanted():
                    return
                self._is_speaking = True
                self._write(f"SET\n{lines}.\nSPEAK\n<speak>{text}</speak>\n.\n")
            for line in self._replies:
                if line.startswith((b"702", b"703")):
                    self._is_speaking = False
                    return
                if line.startswith(b"705-AUDIO\0") and line.endswith(b"\n") and is_wanted():
                    yield line[10:-1].replace(b"\x7d\x2a", b"\n").replace(b"\x7d\x5d", b"\x7d")
                elif waiting and line == b"700-%d\n" % waiting[0] and is_wanted():
                    yield waiting.pop(0)
        except (OSError, ValueError):
            pass
        finally:
            # The rest of an unfinished message would be taken for the next one's.
            if self._is_speaking:
                self._is_speaking = False
                self._child.kill()
                self._child.wait()
        if is_wanted():
            yield from waiting

    def stop(self) -> None:
        with self._writing, suppress(OSError, ValueError):
            if self._is_speaking:
                self._write("STOP\n")

    def close(self) -> None:
        self._is_closed = True
        self._end_child()

    def _start(self) -> None:
        if not (program := find_player()):
            raise StartError(MISSING)
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._child = subprocess.Popen(
                [program, "speechd", str(self._voice)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._errors.close()
            raise StartError(f"{program} did not start. {error}") from error
        assert self._child.stdin and self._child.stdout
        self._commands, self._replies = self._child.stdin, self._child.stdout
        timer = threading.Timer(_START_S, self._child.kill)
        timer.start()
        is_ready, reason = False, ""
        # Another thread may close the player, and with it these files, at any point.
        with suppress(OSError, ValueError):
            self._write("INIT\n")
            is_ready = any(line.startswith(b"299 ") for line in self._replies)
        timer.cancel()
        if self._is_closed:
            self._end_child()
        elif not is_ready:
            with suppress(ValueError):
                self._errors.seek(0)
                reason = self._errors.read(2000).decode(errors="replace")
            self._end_child()
            raise StartError(f"{program} did not start. {reason}")

    def _write(self, commands: str) -> None:
        self._commands.write(commands.encode(errors="replace"))
        self._commands.flush()

    def _end_child(self) -> None:
        self._child.kill()
        self._child.wait()
        for file in (self._commands, self._replies, self._errors):
            with suppress(OSError):
                file.close()
