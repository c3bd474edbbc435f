"""The translatable phrases that listeners see, stored as lines of `key = text`."""

import difflib
from importlib import resources

from voicewright.errors import VoicewrightError
from voicewright.formats.text import tidy


class WordingError(VoicewrightError):
    def __init__(self, problem: str, line: int) -> None:
        super().__init__(f"Line {line} of the wording: {problem}")
        self.problem, self.line = problem, line


def default_wording(language: str) -> str:
    """Return the phrases that ship for a language's code, or else the English ones."""
    folder = resources.files("voicewright_resources") / "listening"
    shipped = {file.name: file for file in folder.iterdir()}
    return shipped.get(f"{language}.txt", shipped["en.txt"]).read_text(encoding="utf-8")


def phrases(text: str, language: str = "en") -> dict[str, str]:
    """Return every phrase: from `text` if it is there, or else the language's default."""
    english = _parse(default_wording("en"), None)
    return english | _parse(default_wording(language), english) | _parse(text, english)


def _parse(text: str, known: dict[str, str] | None) -> dict[str, str]:
    parsed = {}
    for number, line in enumerate(map(tidy, text.split("\n")), start=1):
        if not line or line.startswith("#"):
            continue
        key, _, phrase = (part.strip() for part in line.partition("="))
        key = key.strip("\u200e\u200f").lower()
        if not phrase:
            raise WordingError("Write a key, “=” and its text: “next = Next”.", number)
        if known is not None and key not in known:
            close = difflib.get_close_matches(key, known, n=1)
            hint = f"Did you mean “{close[0]}”?" if close else "Translate only what follows “=”."
            raise WordingError(f"“{key}” is not the key of a phrase. {hint}", number)
        parsed[key] = phrase
    return parsed
