"""The lexicon as the Language page edits it."""

from collections.abc import Sequence
from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.language.entries import headword, typed_entries
from voicewright.project.project import Project
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.state.front_end import add_lexicon, pack_of


def lexicon_task(
    listener: Listener, folder: Path, path: Path, encoding: str | None = None
) -> tuple[int, list[str]]:
    warnings: list[str] = []
    with Project(folder) as project:
        return add_lexicon(project, path, Decoder(encoding, warnings.append)), warnings


def discover_task(listener: Listener, folder: Path) -> None:
    from voicewright.workflow.language.discover import discover_afresh

    with Project(folder) as project:
        discover_afresh(project, listener)


def put_word(project: Project, word: str, ways: Sequence[str]) -> str:
    """Give a word these pronunciations, and return it as it is stored."""
    entries = typed_entries(word, ways, pack_of(project))
    project.put_pronunciations(entries)
    return entries[0][0]


def remove_word(project: Project, word: str) -> None:
    """Drop the user's entry, so that the lexicon or the rules speak for the word again."""
    project.put_pronunciations([], removing=[headword(word, project.pack())])
