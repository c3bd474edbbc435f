"""Installing voices in the user's Speech Dispatcher, and removing them.

The server finds the modules in the user's folder by itself, unless its configuration has an
`AddModule` line, after which it loads only those that are listed. So a line is added only beside
others: a first one would silence every other synthesiser.
"""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import platformdirs

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.files import open_atomically, read_bytes, safe_stem, write_atomically
from voicewright.workflow.players.screen_voice import check_reads_text
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_file import open_voice_file

MODULE = "voicewright"
SYSTEM_CONFIG = Path("/etc/speech-dispatcher/speechd.conf")
_OUR_LINE = re.compile(rb'(?m)^[ \t]*AddModule[ \t].*/sd_%s".*\n?' % MODULE.encode())
_DIRECTIVE = re.compile(rb'(?im)^[ \t]*(AddModule|Include)[ \t]+"?([^"\r\n]*)')
_DEEPEST_INCLUDE = 5


def is_available() -> bool:
    return sys.platform == "linux" and bool(shutil.which("speech-dispatcher"))


def installed_voices() -> list[Path]:
    return sorted(_voice_folder().glob("*.zip"))


def install_voices(voice_files: Sequence[Path]) -> tuple[str, ...]:
    """Copy the voices, replacing any of the same name, and install the module. Return notes."""
    if not is_available():
        raise VoicewrightError(
            "Speech Dispatcher is not installed. On Linux, install the package speech-dispatcher."
        )
    names = []
    for path in voice_files:
        stored = open_voice_file(path)
        check_reads_text(Synthesiser(stored), path)
        names.append(f"{stored.details.name} ({stored.details.language})")
    for path, name in zip(voice_files, names, strict=True):
        copy = _voice_folder() / f"{safe_stem(name)}.zip"
        with path.open("rb") as source, open_atomically(copy, durable=True) as target:
            shutil.copyfileobj(source, target)
        # With the same time the copy is already unpacked, so the server's start is not delayed.
        os.utime(copy, ns=(path.stat().st_atime_ns, path.stat().st_mtime_ns))
    command = shlex.join([*_this_program(), "speechd"])
    folder = shlex.quote(str(_voice_folder()))
    write_atomically(_script(), f"#!/bin/sh\nexec {command} {folder}/*.zip\n", durable=True)
    _script().chmod(0o755)
    _configure(is_installed=True)
    return (
        f"Installed for Speech Dispatcher: {', '.join(names)}.",
        f"Log out and in again. Then choose the synthesiser “{MODULE}” in Orca's preferences.",
    )


def remove_voices() -> tuple[str, ...]:
    """Remove the module and every voice that was installed. Return notes."""
    was_installed = _script().exists()
    _configure(is_installed=False)
    _script().unlink(missing_ok=True)
    for path in installed_voices():
        path.unlink()
    with suppress(OSError):
        _voice_folder().rmdir()
    if not was_installed:
        return ("No voice was installed for Speech Dispatcher.",)
    return ("Removed the voices from Speech Dispatcher. They stop speaking when you log out.",)


def _voice_folder() -> Path:
    return platformdirs.user_data_path("voicewright", appauthor=False) / "speech-dispatcher"


def _script() -> Path:
    libexec = platformdirs.user_data_path().resolve().parent / "libexec"
    return libexec / "speech-dispatcher-modules" / f"sd_{MODULE}"


def _this_program() -> list[str]:
    """Return the command of the studio or the player, whichever is running."""
    if getattr(sys, "frozen", False):
        return [sys.executable]
    # Without -P, a folder named like the package in the server's own folder would be run instead.
    return [sys.executable, "-P", "-m", "voicewright.cli.player"]


def _configure(*, is_installed: bool) -> None:
    """Add or remove our one line. Whatever else the user has written in the file stays."""
    link = platformdirs.user_config_path("speech-dispatcher") / "speechd.conf"
    path = link.resolve()
    # The user's file replaces the system's, so a new one must include that.
    created = b'# Made by Voicewright.\nInclude "%s"\n' % os.fsencode(SYSTEM_CONFIG)
    old = read_bytes(path) if path.exists() else created
    new = _OUR_LINE.sub(b"", old)
    if is_installed and _lists_modules(new, link.parent):
        script = re.sub(rb'["\\]', rb"\\\g<0>", os.fsencode(_script()))
        new = b'%s\nAddModule "%s" "%s" ""\n' % (new.removesuffix(b"\n"), MODULE.encode(), script)
    if new == old:
        return
    if new == created:
        path.unlink()
    elif not path.exists():
        write_atomically(path, new, durable=True)
    elif os.access(path, os.W_OK):
        mode = path.stat().st_mode
        write_atomically(path, new, durable=True)
        path.chmod(mode)
    else:
        raise FileError(link, "It cannot be changed. Check its permissions.")


def _lists_modules(config: bytes, folder: Path, depth: int = 0) -> bool:
    """Versions differ in whether an `Include` is relative to the user's folder or the system's."""
    for directive, value in _DIRECTIVE.findall(config):
        if directive.lower() == b"addmodule":
            return True
        name = os.fsdecode(value.strip())
        for pattern in (
            {folder / name, SYSTEM_CONFIG.parent / name} if depth < _DEEPEST_INCLUDE else ()
        ):
            included = (read_bytes(p) for p in pattern.parent.glob(pattern.name) if p.is_file())
            if any(_lists_modules(content, folder, depth + 1) for content in included):
                return True
    return False
