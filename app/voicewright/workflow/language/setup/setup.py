"""A language's set-up: the pack that results from the proposals and the linguist's answers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import regex
from pydantic import BaseModel, ValidationError

from voicewright.language.ipa import features_of
from voicewright.language.lexicon import Lexicon
from voicewright.language.normalise import rewritten
from voicewright.language.pack import Pack, load_pack
from voicewright.language.pack_files import PackError
from voicewright.language.phoneset import split_symbol
from voicewright.language.proposal.accents import Prosody, propose_prosody
from voicewright.language.proposal.rule_forms import named_symbols
from voicewright.language.proposal.signs import sign_changes
from voicewright.language.proposal.sounds import NO_VOWEL
from voicewright.language.proposal.survey import TextSurvey, letters_in
from voicewright.language.tones import LexicalTone, mark_character
from voicewright.language.unread import Readability, readability
from voicewright.workflow.language.setup.alphabet import (
    Letter,
    is_blank,
    letter_rows,
    possible_groups,
    proposed_letters,
)
from voicewright.workflow.language.setup.numbers import NumberInterview
from voicewright.workflow.state.language_setup import SetupDraft

_UNWRITTEN = dict.fromkeys(("ARABIC", "HEBREW", "SYRIAC"), "vowels") | dict.fromkeys(
    ("THAI", "LAO", "KHMER", "MYANMAR"), "spaces"
)
_EXAMPLE_WORDS, _EXAMPLE_CHARACTERS = 7, 120
_LETTER = regex.compile(r"[\p{L}\p{M}\p{Co}]")
_INHERENT_VOWEL = ("0 > a / C _ C", "0 > a / C _ #")
# Thai and Lao write some vowels before the consonant that they follow in speech.
_LEADING_VOWEL = r"\p{Logical_Order_Exception}"
_VOWEL_AFTER_CONSONANT = rf"(?P<sw1>{_LEADING_VOWEL})(?P<sw2>\p{{L}}) -> 0 / _"


@lru_cache(maxsize=3)
def _survey(text: str, pack: Pack, inside: frozenset[str]) -> TextSurvey:
    lines = (rewritten(line, pack) for line in text.splitlines())
    return TextSurvey("\n".join(lines), pack.spelling, inside)


_prosody = lru_cache(maxsize=2)(propose_prosody)


@dataclass(frozen=True)
class Setup:
    """`base` is the project's pack as it is. `text` was given for the set-up, and `project_text`
    is that of the prompts."""

    base: Pack
    draft: SetupDraft
    text: str = ""
    project_text: str = ""
    lexicon: Lexicon | None = None

    def edited(self, **answers: Any) -> Self:
        return replace(self, draft=self.draft.model_copy(update=answers))

    def with_letters(self, letters: Mapping[str, str | None]) -> Self:
        return self.edited(letters={**self.draft.letters, **letters})

    @cached_property
    def whole_text(self) -> str:
        return "\n".join(filter(None, (self.text, self.project_text)))

    @cached_property
    def survey(self) -> TextSurvey:
        """The words of the text, and those that numbers and signs become."""
        draft, letters = self.draft, {**self.base.spelling.letters, **self.draft.letters}
        said = [*draft.number_examples.values(), *draft.number_words.values()]
        said += [use.words for use in draft.signs.values()]
        said += [draft.numbers.get(key, "") for key in ("point", "minus")]
        new = sorted({*letters_in(" ".join(said).lower())} - {*self._plain_survey.letters, " "})
        words = [word for word in " ".join(said).split() if any(x in word.lower() for x in new)]
        keys = "".join(key for key, sounds in letters.items() if sounds is not None)
        inside = frozenset(regex.findall(r"[^\p{L}\p{M}]", "'" + keys + "".join(self.marks)))
        return _survey(" ".join([self.whole_text, *words]), self.base, inside)

    @property
    def _plain_survey(self) -> TextSurvey:
        return _survey(self.whole_text, self.base, frozenset("'"))

    @cached_property
    def _proposed_prosody(self) -> Prosody:
        if is_blank(self.base) and not self.base.prosodic_marks:
            return _prosody(self._plain_survey)
        tone = self.base.tone.model_dump(exclude_defaults=True)
        return Prosody(tone, self.base.syllables.stress_marks)

    @cached_property
    def tone(self) -> dict[str, Any]:
        """The whole `[tone]` table."""
        return self._proposed_prosody.tone if self.draft.tone is None else self.draft.tone

    @cached_property
    def syllables(self) -> dict[str, Any]:
        """The whole `[syllables]` table."""
        proposed = {"stress_marks": self._proposed_prosody.stress_marks}
        return _fields(self.base.syllables) | proposed | self.draft.syllables

    @cached_property
    def marks(self) -> frozenset[str]:
        """The characters that write tone or stress."""
        names = [*self.tone.get("marks", ()), *self.syllables["stress_marks"]]
        return frozenset(map(mark_character, names))

    @property
    def name(self) -> str:
        """The language's name, which is empty if the pack only has a placeholder."""
        placeholders = {self.base.code, load_pack("letters").name}
        return self.draft.name or ("" if self.base.name in placeholders else self.base.name)

    @property
    def code(self) -> str:
        return self.draft.code or self.base.code

    @property
    def _possible_groups(self) -> dict[str, bool]:
        """From the text alone, so that number words do not change a checked alphabet."""
        return possible_groups(self._plain_survey, self.marks, self.code)

    @property
    def _proposed(self) -> dict[str, str | None]:
        groups = tuple(group for group, is_likely in self._possible_groups.items() if is_likely)
        return proposed_letters(self.survey, groups, self.base, self.marks, self.code)

    @cached_property
    def table(self) -> dict[str, str]:
        merged = {**self.base.spelling.letters, **self._proposed, **self.draft.letters}
        return {letter: sounds for letter, sounds in merged.items() if sounds is not None}

    @cached_property
    def letters(self) -> list[Letter]:
        """The table's letters, and those of the text that have no sound yet."""
        asked = (*self._proposed.keys() - self.base.spelling.letters, *self.draft.letters)
        unread = [x for x in asked if len(letters_in(x)) == 1 and _LETTER.match(x)]
        guessed = self._proposed.keys() - self.draft.letters.keys()
        return letter_rows(self.survey, dict.fromkeys(unread) | self.table, guessed, self.marks)

    @cached_property
    def groups(self) -> list[str]:
        """The groups of letters that are, or might be, read as one. An apostrophe is a sign."""
        chosen = (x for x in (*self.table, *self.draft.letters) if len(letters_in(x)) > 1)
        return sorted({*self._possible_groups, *chosen} - {"'"})

    @cached_property
    def rules(self) -> tuple[str, ...]:
        if self.draft.rules is not None:
            return self.draft.rules
        is_abugida = is_blank(self.base) and NO_VOWEL in self._proposed.values()
        is_abugida = is_abugida and self.survey.script not in {"THAI", "LAO"}
        return (*_INHERENT_VOWEL * is_abugida, *self.base.spelling.rules)

    @cached_property
    def numbers(self) -> NumberInterview:
        return NumberInterview(self.base.numbers, self.draft)

    @cached_property
    def changes(self) -> dict[str, Any]:
        """The keys in which the result differs from `base`. A `tone` replaces the whole table."""
        base, draft = self.base, self.draft
        letters = {x: self.table.get(x) for x in sorted({*base.spelling.letters, *self.table})}
        spelling: dict[str, Any] = {"script": "table", "letters": letters, "rules": self.rules}
        if NO_VOWEL in " ".join(self.table.values()).split():
            spelling["marks"] = tuple(dict.fromkeys((*base.spelling.marks, NO_VOWEL)))
        if self.rules != base.spelling.rules:
            spelling["language_rules"] = True
        wanted: dict[str, Any] = {
            "name": draft.name or base.name,
            "code": self.code,
            "spelling": spelling,
            "phones": dict(self._phone_changes()),
            "syllables": self.syllables,
            "numbers": self.numbers.pack_changes(),
        }
        if is_blank(base):
            wanted |= {"open_phone_set": True, "example": self.example}
            if self.survey.script != "LATIN":
                spelling["latin"] = "english"
            if lack := _UNWRITTEN.get(self.survey.script):
                spelling["unwritten"] = (lack,)
            if regex.search(_LEADING_VOWEL, "".join(self.table)) and not base.spelling.before:
                spelling["before"] = (_VOWEL_AFTER_CONSONANT,)
        for sign, use in draft.signs.items():
            wanted = merged(wanted, sign_changes(sign, use), keep_none=True)
        changes = _differences(wanted, _all_keys(base))
        if LexicalTone.model_validate(self.tone) != base.tone:
            changes["tone"] = self.tone
        return changes

    @property
    def example(self) -> str:
        """The pack's own sentence to try, or else the first words of the text."""
        first = next(filter(str.strip, self.whole_text.splitlines()), "")
        return self.base.example or " ".join(first[:_EXAMPLE_CHARACTERS].split()[:_EXAMPLE_WORDS])

    def _phone_changes(self) -> Iterator[tuple[str, str | None]]:
        """Add a phone for each new sound, and remove one whose letters all have other sounds."""
        base = self.base

        def names(table: Mapping[str, str], rules: tuple[str, ...]) -> set[str]:
            symbols = [
                *" ".join(table.values()).split(),
                *(s for r in rules for s in named_symbols(r)),
            ]
            return {split_symbol(symbol, base.phones).phone for symbol in symbols}

        used = names(self.table, (*self.rules, *base.spelling.allophones))
        for name in sorted(used - {*base.phones, *base.spelling.marks, *base.spelling.classes}):
            if features_of(name):
                yield name, name
        if base.open_phone_set and not base.spelling.after:
            for name in names(base.spelling.letters, base.spelling.rules) - used:
                if name in base.phones and not base.phones[name].features:
                    yield name, None

    @cached_property
    def pack(self) -> Pack:
        """The result. Raises `PackError` if the answers do not fit together."""
        try:
            keys = _all_keys(self.base)
            if "tone" in self.changes:
                del keys["tone"]
            return Pack.model_validate(merged(keys, self.changes))
        except ValidationError as error:
            cause = error.errors()[0]["msg"].removeprefix("Value error, ")
            raise PackError(f"{cause[0].upper()}{cause[1:]}.") from error

    def readability(self) -> Readability:
        return readability(self.whole_text.splitlines(), self.pack, self.lexicon or Lexicon())


def merged(
    keys: Mapping[str, Any], changes: Mapping[str, Any], *, keep_none: bool = False
) -> dict[str, Any]:
    """Merge tables key by key. None removes a key."""
    result = dict(keys)
    for key, value in changes.items():
        is_table = isinstance(value, dict) and isinstance(keys.get(key), dict)
        result[key] = merged(keys[key], value, keep_none=keep_none) if is_table else value
    return {key: value for key, value in result.items() if keep_none or value is not None}


def _fields(model: BaseModel) -> dict[str, Any]:
    return {name: getattr(model, name) for name in type(model).model_fields}


def _all_keys(pack: Pack) -> dict[str, Any]:
    """Return every key with its value, even those that a dump leaves out."""
    keys = _fields(pack) | {
        name: _fields(getattr(pack, name)) for name in ("spelling", "syllables", "numbers")
    }
    keys["numbers"]["words"] = {str(number): words for number, words in pack.numbers.words.items()}
    return keys


def _differences(wanted: Mapping[str, Any], present: Mapping[str, Any]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for key, value in wanted.items():
        if isinstance(value, dict):
            if inner := _differences(value, present.get(key, {})):
                changes[key] = inner
        elif (tuple(value) if isinstance(value, list) else value) != present.get(key):
            changes[key] = list(value) if isinstance(value, tuple) else value
    return changes
