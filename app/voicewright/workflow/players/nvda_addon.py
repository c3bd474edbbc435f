"""Writing an NVDA add-on: a driver, one voice file, and the player if it is at hand."""

import hashlib
import html
import json
import os
import re
import zipfile
from datetime import UTC, datetime
from importlib import resources
from pathlib import Path

from anyascii import anyascii

from voicewright.formats.files import open_atomically
from voicewright.formats.voice_details import UNKNOWN_LANGUAGE, VoiceDetails
from voicewright.workflow.players.screen_voice import check_reads_text
from voicewright.workflow.runtime.unfinished import unfinished_path
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_file import open_voice_file

SUFFIX = ".nvda-addon"
# NVDA refuses an add-on whose "last tested" version is older than its last change of interface.
_OLDEST_NVDA, _NEWEST_NVDA = "2024.1", "2026.1"
_UNTRIED = "The add-on follows NVDA's documented interface, but NVDA itself has not run it."
_NEEDS_PLAYER = "It needs Voicewright Player, or the Voicewright studio, on the same computer."


def write_nvda_addon(voice_file: Path, target: Path) -> tuple[str, ...]:
    """Write the add-on, and return notes for the user."""
    stored = open_voice_file(voice_file)
    details, synthesiser = stored.details, Synthesiser(stored)
    check_reads_text(synthesiser, Path(details.name))
    name, player = _module_name(details), _installed_player()
    notes: tuple[str, ...] = (_UNTRIED,) if player else (_NEEDS_PLAYER, _UNTRIED)
    package, sources = (
        f"synthDrivers/{name}",
        resources.files("voicewright_resources") / "nvda-addon",
    )
    language = None if details.language == UNKNOWN_LANGUAGE else details.language.replace("-", "_")
    rate = synthesiser.voice.coding.sample_rate
    with (
        open_atomically(target, temporary=unfinished_path(target).name) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as addon,
    ):
        addon.writestr("manifest.ini", _manifest(name, details, notes))
        addon.writestr("doc/en/readme.html", _help_page(details, notes))
        addon.writestr("installTasks.py", (sources / "install_tasks.py").read_bytes())
        addon.writestr(f"{package}/__init__.py", (sources / "driver.py").read_bytes())
        addon.writestr(f"{package}/child.py", (sources / "child.py").read_bytes())
        facts = {"name": details.name, "language": language, "sample_rate": rate}
        addon.writestr(f"{package}/voice.json", json.dumps(facts))
        addon.write(voice_file, f"{package}/voice.zip", zipfile.ZIP_STORED)
        for inside, path in player.items():
            addon.write(path, f"player/{inside}")
    if target.suffix != SUFFIX:
        notes += (f"NVDA opens it only if its name ends in {SUFFIX}.",)
    return notes


def _module_name(details: VoiceDetails) -> str:
    """A new export of a voice replaces the old add-on. Any other voice is installed beside it."""
    plain = "_".join(re.findall("[a-z0-9]+", anyascii(details.name).lower()))[:24]
    digest = hashlib.sha256(f"{details.name}\n{details.language}".encode()).hexdigest()
    return f"voicewright_{plain}_{digest[:6]}"


def _installed_player() -> dict[str, Path]:
    """Return the files of the Windows player, if this computer has it."""
    folder = Path(os.environ.get("LOCALAPPDATA", ""), "Programs", "Voicewright Player")
    if not folder.is_absolute() or not (folder / "voicewright-player.exe").is_file():
        return {}
    files = (p for p in sorted(folder.rglob("*")) if p.is_file() and not p.match("Uninstall*.exe"))
    return {path.relative_to(folder).as_posix(): path for path in files}


def _manifest(name: str, details: VoiceDetails, notes: tuple[str, ...]) -> str:
    today = datetime.now(UTC)
    fields = {
        "name": name,
        "summary": f"Voicewright: {details.name}",
        "description": " ".join([f"A synthetic voice, {details.name}.", *notes]),
        "author": details.speaker or "Made with Voicewright",
        "version": f"{today.year}.{today.month}.{today.day}",
        "docFileName": "readme.html",
        "minimumNVDAVersion": _OLDEST_NVDA,
        "lastTestedNVDAVersion": _NEWEST_NVDA,
    }
    # NVDA's reader has no escape for a quote, and takes "%(" for a reference to another field.
    safe = {key: value.replace('"', "”").replace("%(", "% (") for key, value in fields.items()}
    return "".join(f'{key} = "{value}"\n' for key, value in safe.items())


def _help_page(details: VoiceDetails, notes: tuple[str, ...]) -> str:
    title = html.escape(f"Voicewright: {details.name}")
    paragraphs = "".join(f"<p>{html.escape(note)}</p>\n" for note in notes)
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>\n'
        f"<h1>{title}</h1>\n<p>Press NVDA+Control+S, and choose “{title}”.</p>\n{paragraphs}"
        f"<h2>About this voice</h2>\n<pre>{html.escape(details.as_text())}</pre>\n</html>\n"
    )
