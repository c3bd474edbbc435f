"""The lexicon as the Language page edits it."""

from collections.abc import Sequence
from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.language.entries import file_entries, headword, typed_entries
from voicewright.language.lexicon import Lexicon
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import front_end_of, pack_of


def put_word(project: Project, word: str, ways: Sequence[str]) -> str:
    """Give a word these pronunciations, and return it as it is stored."""
    entries = typed_entries(word, ways, pack_of(project))
    project.put_pronunciations(entries)
    return entries[0][0]


def remove_word(project: Project, word: str) -> None:
    """Drop the user's entry, so that the lexicon or the rules speak for the word again."""
    project.put_pronunciations([], removing=[headword(word, project.pack())])


_LISTED = 20


def add_lexicon(project: Project, path: Path, decoder: Decoder) -> int:
    """Give the file's words its pronunciations and retrain letter-to-sound; count the words."""
    entries = file_entries(path, project.pack(), decoder)
    old, new = project.lexicon(), Lexicon(entries)
    words = {word for word, _ in entries}
    if lost := [f"{w} ({said})" for w, said in old if w in words and said not in new.find(w)]:
        project.backups.keep(project.database)
        listed = ", ".join(lost[:_LISTED]) + f" and {len(lost) - _LISTED} more" * (
            len(lost) > _LISTED
        )
        decoder.warn(f"{path.name} replaces these pronunciations: {listed}.")
    project.put_pronunciations(entries)
    _ = front_end_of(project).pronouncer.letter_to_sound
    return len(words)
