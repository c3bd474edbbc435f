"""Turning one of Epitran's tables, with its rules, into the `[spelling]` of a pack."""

import csv
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import regex

from voicewright.language.head_start.package_data import package_file
from voicewright.language.ipa import features_of
from voicewright.language.scripts.table import SEGMENT, longest_match

# Epitran leaves a letter that its table lacks as it is, which is right for most Latin ones.
_NOT_IPA = {"c": "k", "g": "ɡ", "q": "k", "x": "k s", "y": "j"}
_TONE_LETTERS = regex.compile("[˩˨˧˦˥]")


def _file(folder: str, name: str) -> Path:
    return package_file("epitran", f"data/{folder}/{name}")


def _lines(folder: str, name: str) -> list[str]:
    file = _file(folder, name)
    lines = file.read_text(encoding="utf-8").splitlines() if file.is_file() else []
    return [line.strip() for line in lines if line.strip()]


def _rules(folder: str, name: str) -> list[str]:
    """Leave out comments, and what follows a rule's last part, which Epitran ignores."""
    lines = (line for line in _lines(folder, f"{name}.txt") if "%" not in line[:2])
    rule = regex.compile(r"::\w+::\s*=.*|\S+\s*->\s*\S+\s*/\s*\S*\s*_\s*\S*")
    return [_composed(match[0]) for match in map(rule.match, lines) if match]


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _symbols(ipa: str) -> str:
    """Space out IPA. Vowels that one spelling gives in a row are a diphthong, so one phone."""
    symbols: list[str] = []
    for segment in regex.findall(rf"<\w+>|{SEGMENT}", _TONE_LETTERS.sub("", ipa).replace("'", "ʼ")):
        if symbols and {"vowel"} <= features_of(symbols[-1]) & features_of(symbols[-1] + segment):
            symbols[-1] += segment
        else:
            symbols.append(segment)
    return _composed(" ".join(symbols))


def spelling_keys(name: str, alphabet: Iterable[str]) -> dict[str, Any]:
    """Return `letters`, `before` and `after`, with a row for each letter of `alphabet`."""
    before, after = _rules("pre", name), _rules("post", name)
    if stripped := _lines("strip", f"{name}.csv"):
        before.insert(0, f"[{''.join(stripped)}] -> 0 / _")
    if name.endswith("Hang"):
        before = [*_jamo_rules(), *before]
    rows = list(csv.reader(_lines("map", f"{name}.csv")))[1:]
    letters = {
        _composed(letter): _symbols(ipa)
        for letter, ipa in rows
        if letter
        and not regex.search(r"[\p{Cf}\s]", letter)
        and (before or letter == letter.lower())
    }
    results = "".join(rule.split("->")[1].split("/")[0] for rule in before if "->" in rule)
    for character in dict.fromkeys(unicodedata.normalize("NFD", results)):
        if character not in " 0" and character not in letters:
            letters[character] = character
    for letter in (x for x in alphabet if len(x) == 1 and regex.match(r"\p{Latin}", x)):
        if not longest_match(letter, letters) and not any(letter in rule for rule in before[:1]):
            base = unicodedata.normalize("NFD", letter)[0]
            letters[letter] = letters.get(base, _NOT_IPA.get(base, base))
    # A sign such as a virama may pass through the table, for the rules after it to use.
    for sign in regex.findall(r"(?V1)[\p{M}--\p{Script=Inherited}]", "".join(after)):
        letters.setdefault(sign, sign)
    return {"letters": letters, "before": before, "after": after}


def _jamo_rules() -> list[str]:
    """Epitran's Korean has one letter for a consonant at the start and at the end of a syllable."""
    jamo = map(chr, [*range(0x1100, 0x1113), *range(0x1161, 0x1176), *range(0x11A8, 0x11C3)])
    return [
        f"{x} -> {unicodedata.lookup('HANGUL LETTER ' + unicodedata.name(x).split()[-1])} / _"
        for x in jamo
    ]
