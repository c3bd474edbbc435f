"""The files that HTK and HTS read and write: features, label files, lists and settings."""

import re
import shutil
import struct
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from voicewright_backends.contracts import Array, BackendError

UNITS_PER_S = 10_000_000
# Both toolkits assume big-endian files unless told, and hts_engine reads only little-endian ones.
BYTE_ORDER = {"NATURALREADORDER": "T", "NATURALWRITEORDER": "T"}
_HEADER = struct.Struct("<iihh")
_USER_KIND = 9
# Windows deletes nothing that is open, and a program's files stay so for a moment after it ends.
_REMOVAL_WAITS_S = (0.01, 0.05, 0.2, 1.0, 3.0) if sys.platform == "win32" else ()


class Excerpt(NamedTuple):
    """The frames of a feature file from `first` up to `end`, which hold the phone `alias`."""

    alias: str
    file: str
    first: int
    end: int

    def __str__(self) -> str:
        """Return its line in a script file, in HTK's logical=physical[first,last] syntax."""
        return f"{self.alias}.part={self.file}[{self.first},{self.end - 1}]"


def remove(path: Path) -> None:
    """Delete a file, a link or a folder, if it is there."""
    for wait_s in _REMOVAL_WAITS_S:
        with suppress(OSError):
            return _remove_now(path)
        time.sleep(wait_s)
    return _remove_now(path)


def _remove_now(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def aliases(prefix: str, names: Iterable[str]) -> dict[str, str]:
    """Return a plain ASCII alias for each name. The programs never see any other name, since
    digits, quotes, wildcards, signs and non-ASCII letters each break one of them."""
    return {name: f"{prefix}{number}" for number, name in enumerate(dict.fromkeys(names), start=1)}


def describe_aliases(phones: Mapping[str, str], recordings: Mapping[str, str]) -> dict[str, str]:
    """Return how error messages and logs describe each alias."""
    words = {alias: f"the phone “{name}”" for name, alias in phones.items()}
    return words | {alias: f"the recording “{name}”" for name, alias in recordings.items()}


def lines(items: Iterable[object]) -> str:
    return "".join(f"{item}\n" for item in items)


def settings_text(settings: Mapping[str, object]) -> str:
    return lines(f"{name} = {value}" for name, value in {**BYTE_ORDER, **settings}.items())


def feature_bytes(frames: Array, *, shift_s: float) -> bytes:
    """Return a file of (frames, dims) features of the kind USER."""
    period = round(shift_s * UNITS_PER_S)
    header = _HEADER.pack(len(frames), period, 4 * frames.shape[1], _USER_KIND)
    return header + frames.astype("<f4").tobytes()


def read_features(path: Path) -> Array:
    content = path.read_bytes()
    if len(content) >= _HEADER.size:
        frames, _, size, _ = _HEADER.unpack_from(content)
        if frames > 0 and size % 4 == 0 and len(content) == _HEADER.size + frames * size:
            return np.frombuffer(content, "<f4", offset=_HEADER.size).reshape(frames, -1)
    raise BackendError(f"{path} is damaged. Delete the project's cache folder and build again.")


def mlf_text(labels: Mapping[str, Iterable[str]]) -> str:
    """Return a master label file, given the lines for each file's stem."""
    entries = (f'"*/{stem}.lab"\n{lines(rows)}.\n' for stem, rows in labels.items())
    return "#!MLF!#\n" + "".join(entries)


def read_mlf(text: str) -> dict[str, list[list[str]]]:
    """Return the fields of each line, by the file's stem. An entry cut short is left out."""
    entries = re.findall(r'^"(?:[^"\n]*/)?(\w+)\.\w+"\n((?:[^"\n].*\n)*?)\.$', text, re.MULTILINE)
    return {stem: [line.split() for line in body.splitlines()] for stem, body in entries}
