"""Speakers' names before their turns, as in “Mary: Hello”."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from voicewright.formats.text import Decoder

LABELLED = re.compile(r"\[?([^\W\d][\w.'’-]{0,30}(?: [\w.'’-]{1,30}){0,3})\]? ?:(?:\s++|$)(.*)")
_LISTED = 3


def speakers_names(lines: Sequence[str]) -> set[str]:
    """Tell “Mary: Hello” from “Warning: wet paint”: a speaker's name recurs, or is in capitals."""
    counts = _labels(lines)
    turns = sum(not line.endswith(":") for line in lines)  # A name may have a line of its own.
    if turns > 1 and 3 * counts.total() > 2 * turns and len(counts) < counts.total():
        return set(counts)
    recurring = {name for name, count in counts.items() if count > 1 and name.istitle()}
    is_dialogue = len(recurring) > 1 and 4 * sum(counts[name] for name in recurring) > len(lines)
    marked = {name for name in counts if name.isupper() or re.fullmatch(r"(?i)speaker \w+", name)}
    return marked | recurring if is_dialogue else marked


def without_speakers(lines: list[str], path: Path, decoder: Decoder) -> list[str]:
    """Return an untimed transcript's lines without their speakers. Lone labels may be spoken."""
    names = speakers_names(lines)
    turns = [m if (m := LABELLED.fullmatch(line)) and m[1] in names else None for line in lines]
    if sum(map(bool, turns)) <= len(names):
        return lines
    several = (
        " A voice should have one speaker, and without times the others' turns cannot be left "
        "out: mark the turns in ELAN or Praat."
    )
    decoder.warn(
        f"Speakers' names were left out of the text of {path}: {_listed(sorted(names))}. If one "
        f"is spoken, remove its colon.{several * (len(names) > 1)}"
    )
    said = (turn[2] if turn else line for turn, line in zip(turns, lines, strict=True))
    return list(filter(None, said))


def warn_of_labels(texts: Sequence[str], decoder: Decoder) -> None:
    """Warn if the texts that will be stored still seem to start with speakers' names."""
    counts = _labels(texts)
    is_usual = 4 * counts.total() >= len(texts)
    if names := [name for name, count in counts.most_common() if count > 2 or is_usual]:
        decoder.warn(
            f"Some text starts with {_listed([f'{name}:' for name in names])}, which is kept as "
            "words. If that is a speaker's name and is not spoken, remove it and import again."
        )


def _labels(lines: Sequence[str]) -> Counter[str]:
    """A name of several words has capitals, which “She said:” lacks."""
    found = (match[1] for match in map(LABELLED.fullmatch, lines) if match)
    return Counter(
        name for name in found if not name.rpartition(" ")[2].islower() or " " not in name
    )


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"“{name}”" for name in names[:_LISTED]) + "…" * (len(names) > _LISTED)
