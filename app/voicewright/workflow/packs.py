"""Changing a project's language pack, and passing it to others."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from voicewright.errors import FileError
from voicewright.formats.files import write_whole
from voicewright.formats.text import Decoder
from voicewright.language.pack import pack_text, parse_pack
from voicewright.language.pack_files import PackError, with_changes
from voicewright.language.phoneset import UnknownPhoneError
from voicewright.project.project import Project
from voicewright.workflow.languages import pack_of


def put_pack(project: Project, text: str) -> None:
    """Make `text` the project's own part of its pack, unless it is faulty or drops a used phone."""
    pack = parse_pack(project.setting("language"), text)
    users = {symbol: word for word, symbols in project.lexicon() for symbol in symbols.split()}
    for symbol, word in users.items() if not pack.grows else ():
        try:
            pack.phone_set.sound(symbol)
        except UnknownPhoneError as error:
            raise PackError(
                f"The lexicon says “{word}” with the phone “{symbol}”, which this pack lacks. "
                "Change that word first."
            ) from error
    project.put_own_pack(text)


def change_pack(project: Project, changes: Mapping[str, Any]) -> None:
    """Set some keys, nested as in the file. None gives a key its shipped value again."""
    project.pack()  # A file that was broken by hand is reported, and not written over.
    put_pack(project, with_changes(project.own_pack_text(), changes))


def own_keys(project: Project) -> dict[str, Any]:
    """Return what the project's own file sets."""
    project.pack()
    return tomllib.loads(project.own_pack_text())


def adopt_pack(project: Project, path: Path) -> None:
    """Use a pack file. One that names its language stands alone; any other is laid over."""
    text = Decoder().read(path)
    try:
        parse_pack(project.setting("language"), text)
        keys = tomllib.loads(text)
        put_pack(project, 'extends = ""\n' * ("name" in keys and "extends" not in keys) + text)
    except PackError as error:
        raise FileError(path, str(error)) from error


def shared_text(project: Project) -> str:
    return pack_text(pack_of(project))


def share_pack(project: Project, path: Path) -> None:
    write_whole(path, shared_text(project))
