"""Seeded damage to sound files, for every parser of ours. Whatever it is given, a parser returns or
raises an error for the user."""

import gzip
import io
import random
import re
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright_backends.contracts import BackendError

_TOKENS = [
    *(sign.encode() for sign in "\"'|,;:\t\n\r ()[]{}\\#.*=-^+<>!0aé\u200dک\x00\ufeff"),
    *(b'""', b"\n\n", b"\xff", b"///", b"#!MLF!#", b"sep=", b"[2]", b"null", b"[]", b"{}", b" a"),
]
_NUMBERS = [b"0", b"-1", b"1", b"2", b"1e9", b"1e400", b"nan", b"0.5", b"99999999999", b"9" * 5000]
_STRETCH_BYTES = 40_000


class Target(NamedTuple):
    """`read` is given the path of a damaged copy of one of the `samples`, under its name."""

    samples: dict[str, bytes]
    read: Callable


def damaged(content, chance):
    """An archive is mostly damaged inside, where its checksums would not notice."""
    if content.startswith(b"\x1f\x8b") and chance.random() < 0.9:
        return gzip.compress(damaged(gzip.decompress(content), chance), 1)
    if content.startswith(b"PK") and chance.random() < 0.9:
        return _damaged_archive(content, chance)
    if content.startswith(b"\x93NUMPY") and chance.random() < 0.8:
        return _damaged_array(content, chance)
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        content = _changed(content, chance)
    return content


def _changed(content, chance):
    # A header says more than the same number of bytes further on.
    start = chance.randint(0, min(len(content), chance.choice([64, 600, 1 << 30, 1 << 30])))
    end = min(start + chance.choice([1, 1, 2, 4, 16, 200]), len(content))
    before, piece, after = content[:start], content[start:end], content[end:]
    token = chance.choice(_TOKENS)
    match chance.randrange(9):
        case 0:
            return before + after
        case 1:
            return before + chance.randbytes(len(piece)) + after
        case 2:
            return before + chance.choice([b"\x00", b"\xff", b"\x7f"]) * len(piece) + after
        case 3:
            return before
        case 4:
            return before + token + piece + after
        case 5:
            return before + token + after
        case 6:
            return before + re.sub(rb"\d[\d.]*", chance.choice(_NUMBERS), piece + after, count=1)
        case 7:
            return before + piece + piece + after
    # A long run of one thing finds whatever takes more than linear time.
    run = chance.choice([token, piece or token, token + chance.choice(_TOKENS)])
    return before + run * (_STRETCH_BYTES // len(run)) + after


def _damaged_archive(content, chance):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        victim = chance.choice(old.namelist())
        for name in old.namelist():
            if name != victim:
                new.writestr(name, old.read(name))
            elif chance.random() < 0.95:
                new.writestr(name, damaged(old.read(name), chance))
    return result.getvalue()


def _damaged_array(content, chance):
    array, result = np.load(io.BytesIO(content)), io.BytesIO()
    if array.dtype.kind == "S" and not array.ndim:
        array = np.array(damaged(array.item(), chance))
    elif array.dtype.kind in "if" and array.size and chance.random() < 0.5:
        place = chance.choice([chance.randrange(array.size), slice(None)])
        with np.errstate(all="ignore"):
            value = np.array(chance.choice([0, -1, 1, 1e9, -1e9, 1e38, np.nan]))
            array.flat[place] = value.astype(array.dtype)
    else:
        array = np.atleast_1d(array)
        shapes = [array[:0], array[1:], array[..., 1:], array.T, array.ravel(), array[None]]
        kinds = [array.astype(str), np.zeros(array.shape, bool), np.ones(array.shape), np.array(1)]
        array = chance.choice([*shapes, *kinds, np.concatenate([array, array])])
    np.save(result, array)
    return result.getvalue()


class Finding(NamedTuple):
    case: int
    what: str


def fuzz(name, target, folder, cases, *, slow_s=float("inf")):
    """Yield what went wrong. A target's name and a case's number give the same file again."""
    for case in cases:
        chance = random.Random(f"{name} {case}")
        file, content = chance.choice(sorted(target.samples.items()))
        path, began = folder / file, time.process_time()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(damaged(content, chance))
        try:
            with warnings.catch_warnings(action="ignore"):
                target.read(path)
        except (VoicewrightError, BackendError):
            pass
        except Exception as error:  # noqa: BLE001 (this is what is looked for)
            frames = traceback.extract_tb(error.__traceback__)
            last = [frame for frame in frames if "voicewright" in frame.filename][-1:] or frames[
                -1:
            ]
            where = f"{last[0].filename.rpartition('/')[2]}:{last[0].lineno}"
            yield Finding(case, f"{file}: {type(error).__name__} at {where}: {str(error)[:80]}")
        if (took_s := time.process_time() - began) > slow_s:
            yield Finding(case, f"{file}: slow: {took_s:.1f} s")
        path.write_bytes(content)
