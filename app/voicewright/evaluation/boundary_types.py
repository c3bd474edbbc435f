"""Classes of phones, and the types of boundary between them (Halabi 2015, section 4.2)."""

from enum import StrEnum
from typing import NamedTuple

from voicewright.language.phoneset import PhoneSet

# A phone's manner is the first of these features that it has. Some are reported under other names.
_MANNERS = "unreleased affricate stop fricative nasal trill flap lateral approximant".split()
_REPORTED_AS = {"unreleased": "closure", "flap": "trill", "lateral": "approximant"}


class TypeLevel(StrEnum):
    """How finely boundaries are classified. Each boundary has one type at each level."""

    ALL = "all"
    PAUSE = "pause"
    BROAD = "broad"
    MANNER = "manner"
    VOICING = "voicing"


class PhoneClasses(NamedTuple):
    """A phone's class at each level after the first."""

    pause: str
    broad: str
    manner: str
    voicing: str


def classes_of(phone: str, phone_set: PhoneSet) -> PhoneClasses:
    if phone == phone_set.pause:
        return PhoneClasses("pause", "pause", "pause", "pause")
    features = phone_set.features(phone)
    if "vowel" in features:
        return PhoneClasses("phone", "vowel", "vowel", "vowel")
    manner = next((_REPORTED_AS.get(name, name) for name in _MANNERS if name in features), "other")
    voicing = "voiced" if "voiced" in features else "voiceless"
    finest = f"{voicing} {manner}" if "obstruent" in features else manner
    broad = "consonant" if "consonant" in features else "other"
    return PhoneClasses("phone", broad, manner, finest)


def types_of(left: PhoneClasses, right: PhoneClasses) -> list[tuple[TypeLevel, str]]:
    names = (f"{before}/{after}" for before, after in zip(left, right, strict=True))
    return list(zip(TypeLevel, ("all", *names), strict=True))
