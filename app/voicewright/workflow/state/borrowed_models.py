"""The phone models that a project has borrowed, and which of its phones starts from which."""

import base64
import hashlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Self

from pydantic import BaseModel, Field

from voicewright.errors import FileError, VoicewrightError
from voicewright.language.phone_mapping import PhoneMapping, as_meant, suggested_mapping
from voicewright.language.phoneset import Phone, PhoneSet, UnknownPhoneError
from voicewright.project.project import Project
from voicewright.workflow.runtime.fingerprints import fingerprint

SUFFIX = ".aligner"
DAMAGED = "Its borrowed models are damaged. Borrow them again, or stop borrowing."
# Written for a phone that is to borrow nothing.
NOTHING = "-"
_MODELS, _CHOICES, _STAMP = "borrowed models", "borrowed mapping", "borrowed stamp"
# A model from fewer tokens is a worse start than a neighbour's, though it can be chosen by hand.
_FEWEST_TOKENS = 5
_MOST_PARTS = 4


class SourcePhone(BaseModel):
    ipa: str
    features: list[str]
    tokens: int = Field(ge=0)


class Description(BaseModel):
    """What an aligner file says of its models. `name` is that of the project that they are from."""

    format: int
    name: str
    language: str
    pause: str
    phones: dict[str, SourcePhone] = Field(min_length=1, max_length=2000)

    def phone_set(self, fewest_tokens: int = 0) -> PhoneSet:
        phones = {
            name: Phone(name, phone.ipa, frozenset(phone.features))
            for name, phone in self.phones.items()
            if phone.tokens >= fewest_tokens
        }
        return PhoneSet(phones, self.pause) if phones else self.phone_set()


@dataclass(frozen=True)
class SourceAligner:
    """`content` is the whole aligner file."""

    description: Description
    content: bytes


class _Choices(BaseModel):
    description: Description
    edits: dict[str, tuple[str, ...]]


class Match(StrEnum):
    SAME = "same"
    NEAREST = "nearest"
    CHOSEN = "chosen"
    NONE = "none"


@dataclass(frozen=True)
class Row:
    """One phone's line of the mapping."""

    phone: str
    ipa: str
    sources: tuple[str, ...]
    sources_ipa: str
    match: Match


@dataclass(frozen=True)
class Borrowing:
    """`edits` are the user's changes to the suggested mapping, which follows the phone set."""

    lender: SourceAligner
    edits: PhoneMapping = field(default_factory=dict)

    @cached_property
    def offered(self) -> PhoneSet:
        return self.lender.description.phone_set()

    def suggested(self, own: PhoneSet) -> PhoneMapping:
        return suggested_mapping(as_meant(own), self.lender.description.phone_set(_FEWEST_TOKENS))

    def mapping(self, own: PhoneSet) -> PhoneMapping:
        return {phone: self.edits.get(phone, usual) for phone, usual in self.suggested(own).items()}

    def edited(self, own: PhoneSet, symbol: str, sources: str) -> Self:
        """Have a phone start from `sources`, separated by spaces; if blank, from the suggestion."""
        phone, suggested = own.sound(symbol).phone, self.suggested(own)
        if phone not in suggested:
            raise VoicewrightError("The pause always borrows the lender's pause. Name a phone.")
        try:
            names = (
                name for name in sources.split() if name != NOTHING or name in self.offered.phones
            )
            chosen = tuple(self.offered.sound(name).phone for name in names)
        except UnknownPhoneError as error:
            raise VoicewrightError(f"In {self.lender.description.name}: {error}") from error
        if len(chosen) > _MOST_PARTS:
            raise VoicewrightError(
                f"“{phone}” can borrow {_MOST_PARTS} phones at most. Name fewer."
            )
        edits = {other: kept for other, kept in self.edits.items() if other != phone}
        is_edit = sources.strip() and chosen != suggested[phone]
        return replace(self, edits=edits | {phone: chosen} if is_edit else edits)

    def rows(self, own: PhoneSet) -> list[Row]:
        phones, rows = as_meant(own).phones, []
        for name, sources in self.mapping(own).items():
            lent = [self.offered.phones[s] for s in sources if s in self.offered.phones]
            is_same = bool(lent) and lent[-1].features == phones[name].features
            kind = Match.SAME if is_same else Match.NEAREST if sources else Match.NONE
            sounds = " ".join(phone.ipa for phone in lent)
            rows.append(
                Row(
                    name,
                    phones[name].ipa,
                    sources,
                    sounds,
                    Match.CHOSEN if name in self.edits else kind,
                )
            )
        return rows


def borrow_again(project: Project, lender: SourceAligner) -> Borrowing:
    """Return a borrowing from `lender`. Newer models of the same project keep the user's edits."""
    with suppress(FileError):  # This is how damaged models are mended.
        earlier = borrowing_of(project)
        if earlier and earlier.lender.description.name == lender.description.name:
            return Borrowing(lender, _possible(earlier.edits, lender.description))
    return Borrowing(lender)


def borrowing_of(project: Project) -> Borrowing | None:
    if not borrowing_stamp(project):
        return None
    try:
        choices = _Choices.model_validate_json(project.setting(_CHOICES))
        lender = SourceAligner(choices.description, base64.b64decode(project.setting(_MODELS)))
    except ValueError as error:
        raise FileError(project.folder, DAMAGED) from error
    return Borrowing(lender, _possible(choices.edits, choices.description))


def put_borrowing(project: Project, borrowing: Borrowing | None) -> None:
    """Keep the models in the project, which then needs the lender no more; or stop borrowing."""
    settings = dict.fromkeys((_MODELS, _CHOICES, _STAMP), "")
    if borrowing is not None:
        lender, edits = borrowing.lender, dict(sorted(borrowing.edits.items()))
        settings = {
            _MODELS: base64.b64encode(lender.content).decode(),
            _CHOICES: _Choices(description=lender.description, edits=edits).model_dump_json(),
            _STAMP: fingerprint(hashlib.sha256(lender.content).hexdigest(), repr(edits)),
        }
    with project.transaction():
        for key, value in settings.items():
            project.put_setting(key, value)


def borrowing_stamp(project: Project) -> str:
    """Return the fingerprint of the models and the edits, which is empty without borrowing."""
    return project.setting(_STAMP)


def _possible(edits: PhoneMapping, description: Description) -> PhoneMapping:
    known = {*description.phones, description.pause}
    return {phone: sources for phone, sources in edits.items() if known.issuperset(sources)}
