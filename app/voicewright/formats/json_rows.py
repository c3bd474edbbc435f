"""JSON Lines manifests, as NeMo and Hugging Face keep them, and JSON lists, read as a table."""

import json
import re
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats import limits

# Blank lines, and the remarks and code fences that people leave around JSON.
_SKIPPED = r"(?:[\s,]++|(?:#|//|```)[^\n]*+)*+"
_IS_JSON = re.compile(rf'{_SKIPPED}(?:\[\s*+)?\{{\s*+"(?:[^"\\\n]|\\.)*+"\s*+:')
_SPACE = re.compile(_SKIPPED)

_Record = dict[str, object]


def is_json(text: str) -> bool:
    return bool(_IS_JSON.match(text))


def json_rows(text: str, path: Path) -> list[tuple[int, list[str]]]:
    """Return the keys as a heading row, then each object's values, with the rows' numbers."""
    values = _values(text, path)
    if len(values) == 1:
        values = list(enumerate(_records_in(values[0][1]), start=1))
    records = [(line, _flat(value)) for line, value in values if isinstance(value, dict)]
    keys = list(dict.fromkeys(key for _, record in records for key in record))[: limits.COLUMNS]
    return [(0, keys), *((line, [record.get(key, "") for key in keys]) for line, record in records)]


def _values(text: str, path: Path) -> list[tuple[int, object]]:
    decoder = json.JSONDecoder(strict=False, parse_int=str, parse_float=str)
    values: list[tuple[int, object]] = []
    start, end, line = 0, 0, 1
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        line, start = line + text.count("\n", start, space.end()), space.end()
        try:
            value, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            problem = "This is not valid JSON. Correct or delete the entry that starts here."
            raise FileError(path, problem, line) from error
        values.append((line, value))
        if len(values) > limits.SHEET_ROWS:
            raise FileError(path, f"It is over the limit of {limits.SHEET_ROWS:,} rows. Split it.")
    return values


def _records_in(value: object) -> list[object]:
    """Find the list in a whole file: the file itself, one such as Whisper's segments, or a map."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else []
    lists = (v for v in value.values() if isinstance(v, list) and v and isinstance(v[0], dict))
    if inner := next(lists, None):
        return inner
    if any(re.search("(?i)^(text|sentence|transcript(ion)?)$", key) for key in value):
        return [value]
    return [{"id": key, **(v if isinstance(v, dict) else {"text": v})} for key, v in value.items()]


def _flat(record: _Record) -> dict[str, str]:
    """Keep the plain values. Of a nested one, such as {"path": …}, keep its path."""
    plain = {k: v.get("path") if isinstance(v, dict) else v for k, v in record.items()}
    return {_valid(key): _valid(value) for key, value in plain.items() if isinstance(value, str)}


def _valid(text: str) -> str:
    """JSON can spell out half of a surrogate pair, or a null, which no text may hold."""
    return text.encode(errors="replace").decode().replace("\x00", "")
