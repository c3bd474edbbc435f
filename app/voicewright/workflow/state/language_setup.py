"""What the guided set-up of a language has stored, and whether the project's text can be read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from pydantic import Field

from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import Pack
from voicewright.language.proposal.groups import letter_groups
from voicewright.language.proposal.signs import SignUse
from voicewright.language.proposal.survey import TextSurvey
from voicewright.language.unread import Readability, readability
from voicewright.project.discovered import DiscoveredWords
from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.state.status import Freshness, ProjectStatus

SETUP_TEXT = "language_setup_text"
# The status is computed on every change, so it judges by a sample of the text.
_SAMPLE_CHARACTERS, _SAMPLE_LINE_CHARACTERS = 20_000, 500


class SetupDraft(StoredSettings):
    """The linguist's answers. They are changes to the pack, which stays as it is until they are
    applied. `letters` has None for a letter without a sound, and for a group that was rejected."""

    STORAGE_KEY: ClassVar[str] = "language_setup"

    step: int = 0
    name: str = ""
    code: str = ""
    letters: dict[str, str | None] = Field(default_factory=dict)
    signs: dict[str, SignUse] = Field(default_factory=dict)
    tone: dict[str, Any] | None = None
    syllables: dict[str, Any] = Field(default_factory=dict)
    rules: tuple[str, ...] | None = None
    numbers: dict[str, str] = Field(default_factory=dict)
    number_words: dict[int, str] = Field(default_factory=dict)
    number_examples: dict[int, str] = Field(default_factory=dict)
    corrected_numbers: frozenset[int] = frozenset()
    skipped_numbers: frozenset[int] = frozenset()
    has_new_examples: bool = False

    def applied(self) -> "SetupDraft":
        """Return what is kept once the pack has the answers: the examples, to add to later."""
        kept = {"number_examples", "corrected_numbers", "skipped_numbers"}
        return SetupDraft(**{key: getattr(self, key) for key in kept})

    @property
    def has_changes(self) -> bool:
        return self.model_copy(update={"step": 0}) != self.applied()


def can_be_set_up(pack: Pack) -> bool:
    return pack.spelling.script in {"table", "letters"}


@dataclass(frozen=True)
class LanguageReadiness:
    """`groups` are likely digraphs that a pack of single letters reads as two phones."""

    lacks_phones: bool
    text: Readability
    groups: tuple[str, ...] = ()

    @property
    def freshness(self) -> Freshness:
        is_ready = not self.lacks_phones and not self.groups and self.text.is_enough
        return Freshness.DONE if is_ready else Freshness.TO_DO


_latest: dict[tuple[tuple[str, ...], str], LanguageReadiness] = {}


def language_readiness(project: Project, status: ProjectStatus) -> LanguageReadiness:
    pack = status.pack
    if pack.awaits_alphabet or (not pack.phones and pack.open_phone_set):
        return LanguageReadiness(True, Readability())
    if not (pack.spelling.script or pack.lexicon) or pack.uses_discovery:
        is_undiscovered = pack.uses_discovery and not DiscoveredWords(project.database).count()
        return LanguageReadiness(is_undiscovered, Readability())
    prompts = [entry.prompt.text for entry in status.entries if entry.prompt.text]
    lines = _sample(prompts or project.setting(SETUP_TEXT).splitlines())
    if (key := (lines, status.language)) not in _latest:
        _latest.clear()
        _latest[key] = _readiness(lines, pack, project.lexicon())
    return _latest[key]


def _sample(lines: Sequence[str]) -> tuple[str, ...]:
    size = sum(min(len(line), _SAMPLE_LINE_CHARACTERS) for line in lines)
    return tuple(
        line[:_SAMPLE_LINE_CHARACTERS] for line in lines[:: size // _SAMPLE_CHARACTERS + 1]
    )


def _readiness(lines: tuple[str, ...], pack: Pack, lexicon: Lexicon) -> LanguageReadiness:
    groups: list[str] = []
    if pack.spelling.script == "letters" and not pack.spelling.letters:
        words = TextSurvey("\n".join(lines), pack.spelling).words
        groups = [group for group, is_likely in letter_groups(words).items() if is_likely]
    text = readability(lines, pack, lexicon)
    return LanguageReadiness(False, text, tuple(groups))
