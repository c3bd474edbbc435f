"""Adding and removing the user's own pronunciations."""

from collections.abc import Sequence
from pathlib import Path

from voicewright.formats.text import Decoder
from voicewright.language.entries import headword, typed_entries
from voicewright.project.project import Project
from voicewright.workflow.language.lexicon_import import (
    NO_CHOICES,
    LexiconChoices,
    plan_lexicon,
    store_plan,
    warn_of_replaced,
)
from voicewright.workflow.state.front_end import pack_of


def put_word(project: Project, word: str, pronunciations: Sequence[str]) -> str:
    """Give a word these pronunciations, and return it as it is stored."""
    entries = typed_entries(word, pronunciations, pack_of(project))
    project.put_pronunciations(entries)
    return entries[0][0]


def remove_word(project: Project, word: str) -> None:
    """Delete the user's entry, so that the shipped lexicon or the rules apply again."""
    project.put_pronunciations([], removing=[headword(word, project.pack())])


def add_lexicon(
    project: Project, path: Path, decoder: Decoder, choices: LexiconChoices = NO_CHOICES
) -> int:
    """Import a lexicon file, and return the number of its words."""
    plan = plan_lexicon(project, path, decoder, choices)
    warn_of_replaced(plan, path, decoder)
    store_plan(project, plan)
    return plan.words
