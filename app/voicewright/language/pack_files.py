"""Language packs as files: those that ship, and a user's laid over them."""

import tomllib
from collections.abc import Mapping, MutableMapping
from functools import cache
from importlib import resources
from typing import Any

import tomlkit

from voicewright.errors import VoicewrightError

_RESOURCES = resources.files("voicewright_resources")


class PackError(VoicewrightError):
    pass


def shipped_codes() -> list[str]:
    return sorted(path.name.removesuffix(".toml") for path in (_RESOURCES / "languages").iterdir())


def alphabet(name: str) -> dict[str, str]:
    """Return the IPA of each symbol of a shipped alphabet."""
    return _file("alphabets", name)


def with_changes(text: str, changes: Mapping[str, Any]) -> str:
    """Return a pack's TOML with other keys laid over it. None removes a key. Comments stay."""
    document = tomlkit.parse(text)
    _change(document, changes)
    return tomlkit.dumps(document)


def _change(table: MutableMapping[str, Any], changes: Mapping[str, Any]) -> None:
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif isinstance(value, dict):
            if not isinstance(table.get(key), dict):
                table[key] = {}
            _change(table[key], value)
        else:
            table[key] = tomlkit.item(value).multiline(True) if key == "rules" else value


@cache
def _file(folder: str, name: str) -> dict[str, Any]:
    return tomllib.loads((_RESOURCES / folder / f"{name}.toml").read_text(encoding="utf-8"))


def resolved(data: Mapping[str, Any]) -> dict[str, Any]:
    """Return a pack's keys laid over those of the pack that it extends, and of its alphabet."""
    own = dict(data)
    parent, symbols = str(own.pop("extends", "")), own.pop("alphabet", "")
    if symbols and not _ships("alphabets", symbols):
        raise PackError("alphabet: choose arpabet, cisampa or indic.")
    base = {"phones": alphabet(symbols)} if symbols else {}
    if parent:
        folder = next((f for f in ("languages", "families") if _ships(f, parent)), None)
        if folder is None:
            raise PackError(
                f"There is no language “{parent}”. Choose one of {', '.join(shipped_codes())}, "
                "or name a pack's .toml file."
            )
        base = _merged(resolved(_file(folder, parent)), base)
    return _merged(base, own)


def _ships(folder: str, name: object) -> bool:
    return f"{name}.toml" in {path.name for path in (_RESOURCES / folder).iterdir()}


def _merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = _merged(base[key], value) if both_tables else value
    return merged
