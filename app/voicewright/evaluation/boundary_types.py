"""Classes of phones, and the types of boundary between them (Halabi 2015, section 4.2)."""

from enum import StrEnum
from typing import NamedTuple

from voicewright.language.phoneset import PhoneSet

_MANNERS = {
    "unreleased": "closure",
    "affricate": "affricate",
    "stop": "stop",
    "fricative": "fricative",
    "nasal": "nasal",
    "trill": "trill",
    "flap": "trill",
    "lateral": "approximant",
    "approximant": "approximant",
}


class Level(StrEnum):
    """How finely boundaries are sorted. Each boundary has one type at each level."""

    ALL = "all"
    PAUSE = "pause"
    BROAD = "broad"
    MANNER = "manner"
    VOICING = "voicing"


class Classes(NamedTuple):
    """A phone's class at each level after the first."""

    pause: str
    broad: str
    manner: str
    voicing: str


def classes_of(phone: str, phone_set: PhoneSet) -> Classes:
    if phone == phone_set.pause:
        return Classes("pause", "pause", "pause", "pause")
    features = phone_set.phones[phone].features if phone in phone_set.phones else frozenset()
    if "vowel" in features:
        return Classes("phone", "vowel", "vowel", "vowel")
    manner = next((name for feature, name in _MANNERS.items() if feature in features), "other")
    voicing = "voiced" if "voiced" in features else "voiceless"
    finest = f"{voicing} {manner}" if "obstruent" in features else manner
    return Classes("phone", "consonant" if "consonant" in features else "other", manner, finest)


def types_of(left: Classes, right: Classes) -> list[tuple[Level, str]]:
    names = (f"{before}/{after}" for before, after in zip(left, right, strict=True))
    return list(zip(Level, ("all", *names), strict=True))
