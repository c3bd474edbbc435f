"""Adding and removing the user's own pronunciations."""

from collections.abc import Sequence
from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.language.entries import file_entries, headword, typed_entries
from voicewright.language.lexicon import Lexicon
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import front_end_of, pack_of

_MAX_LISTED = 20


def put_word(project: Project, word: str, pronunciations: Sequence[str]) -> str:
    """Give a word these pronunciations, and return it as it is stored."""
    entries = typed_entries(word, pronunciations, pack_of(project))
    project.put_pronunciations(entries)
    return entries[0][0]


def remove_word(project: Project, word: str) -> None:
    """Delete the user's entry, so that the shipped lexicon or the rules apply again."""
    project.put_pronunciations([], removing=[headword(word, project.pack())])


def add_lexicon(project: Project, path: Path, decoder: Decoder) -> int:
    """Import a lexicon file and retrain letter-to-sound. Return the number of its words."""
    entries = file_entries(path, project.pack(), decoder)
    old, new = project.lexicon(), Lexicon(entries)
    words = {word for word, _ in entries}
    if replaced := [f"{w} ({p})" for w, p in old if w in words and p not in new.find(w)]:
        project.backups.add_automatic(project.database)
        more = f" and {len(replaced) - _MAX_LISTED} more" if len(replaced) > _MAX_LISTED else ""
        listed = ", ".join(replaced[:_MAX_LISTED]) + more
        decoder.warn(f"{path.name} replaces these pronunciations: {listed}.")
    project.put_pronunciations(entries)
    _ = front_end_of(project).pronouncer.letter_to_sound  # Trains the model now, and caches it.
    return len(words)
