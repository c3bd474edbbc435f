"""What a shared voice says about itself: its name, language, credit, licence and notices."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field

from voicewright.formats.text import tidy

DETAILS_FILE = "details.json"
UNKNOWN_LANGUAGE = "und"
# A variety with no code of its own has a private-use part, as in qaa-x-kal.
_LANGUAGE_CODE = r"^[a-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}(-x(-[A-Za-z0-9]{1,8}){1,3})?$"
LONGEST_NAME, LONGEST_LINE, LONGEST_NOTICE = 80, 500, 100_000
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def one_line(text: str) -> str:
    """Players put these texts into line-based protocols, manifests and terminals."""
    return _CONTROLS.sub("", tidy(text))


def is_language_code(text: str) -> bool:
    return bool(re.fullmatch(_LANGUAGE_CODE, text))


Name = Annotated[str, AfterValidator(lambda text: one_line(text)[:LONGEST_NAME])]
Line = Annotated[str, AfterValidator(lambda text: one_line(text)[:LONGEST_LINE])]
_Lines = Annotated[str, AfterValidator(lambda text: _CONTROLS.sub("", text)[:LONGEST_NOTICE])]


class Notice(BaseModel, frozen=True):
    """The credit or licence of data inside a voice, which must go wherever the voice goes."""

    title: Line
    text: _Lines


class Consent(BaseModel, frozen=True):
    """A record that the speaker agreed to the voice being shared: how, and when it was noted."""

    note: Line
    noted: Line


class VoiceDetails(BaseModel, frozen=True):
    """`language` is a BCP 47 code. Each text but a notice's is one line with no control codes."""

    name: Name = ""
    language: str = Field(default=UNKNOWN_LANGUAGE, pattern=_LANGUAGE_CODE)
    direction: Literal["ltr", "rtl"] = "ltr"
    speaker: Line = ""
    licence: Line = ""
    consent: Consent | None = None
    notices: tuple[Notice, ...] = ()

    def facts(self) -> list[tuple[str, str]]:
        """Return a heading and a line for each detail but the notices."""
        consent = f"{self.consent.note} (noted {self.consent.noted})" if self.consent else ""
        return [
            ("Voice", self.name),
            ("Language", "not stated" if self.language == UNKNOWN_LANGUAGE else self.language),
            ("Speaker", self.speaker or "not stated"),
            ("Licence", self.licence or "not stated"),
            ("Speaker's consent", consent or "not recorded"),
        ]

    def as_text(self) -> str:
        """Return everything, for a text file that goes with the voice."""
        facts = "\n".join(f"{heading}: {line}" for heading, line in self.facts())
        notices = (f"{notice.title}\n\n{notice.text.strip()}" for notice in self.notices)
        return "\n\n".join([facts, *notices]) + "\n"
