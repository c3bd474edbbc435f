"""Slow facts about each of a project's texts, kept in its cache so that it opens quickly."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.files import read_bytes, write_whole
from voicewright.project.project import Project

# Fewer answers than this are sooner found again than written.
_WORTH_WRITING = 500
_VERSION = version("voicewright")

_Find = Callable[[str], str]


@dataclass
class _Answers:
    basis: str
    by_text: dict[str, str]
    written: int


# The answers of the project that was last asked about, by file.
_loaded: dict[Path, _Answers] = {}


def text_memo(project: Project, name: str, basis: str, find: _Find) -> _Find:
    """Return a quicker `find`. `basis` stands for all but the text that an answer depends on."""
    file, basis = project.cache / f"{name}.json", f"{_VERSION} {basis}"
    answers = _loaded.get(file)
    if answers is None or answers.basis != basis:
        for other in [other for other in list(_loaded) if other.parent != file.parent]:
            _loaded.pop(other, None)
        answers = _loaded[file] = _read(file, basis)
    by_text = answers.by_text

    def remembered(text: str) -> str:
        answer = by_text.get(text)
        if answer is None:
            answer = by_text[text] = find(text)
        return answer

    return remembered


def keep_memos(project: Project) -> None:
    for file, answers in list(_loaded.items()):
        if (
            file.parent == project.cache
            and len(answers.by_text) >= answers.written + _WORTH_WRITING
        ):
            by_text = answers.by_text.copy()
            answers.written = len(by_text)
            with suppress(FileError):  # A read-only project only opens more slowly.
                write_whole(file, json.dumps({answers.basis: by_text}))


def _read(file: Path, basis: str) -> _Answers:
    with suppress(FileError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        by_text = json.loads(read_bytes(file))[basis]
        if set(map(type, by_text.values())) == {str}:
            return _Answers(basis, by_text, len(by_text))
    return _Answers(basis, {}, 0)
