"""Which of another language's phones each phone is most like (Prakash et al. 2014)."""

from collections.abc import Mapping
from dataclasses import replace

from voicewright.language.ipa import features_of
from voicewright.language.phoneset import Phone, PhoneSet

# A phone with no counterpart has none, and one that the other set writes in parts has several.
PhoneMapping = Mapping[str, tuple[str, ...]]

_CLOSURE = "unreleased"
_CLOSED = frozenset({"plosive", "affricate"})


def as_meant(phone_set: PhoneSet) -> PhoneSet:
    """Some Indian corpora write `ei` for the long vowel that the common labels call `ee`. They
    show it by having the short `e` and the long `ii`, but no `ee`."""
    phones = dict(phone_set.phones)
    if {"e", "ei", "ii"} <= phones.keys() and "ee" not in phones and phones["ei"].ipa == "ei":
        phones["ei"] = Phone("ei", "eː", features_of("eː"))
    return replace(phone_set, phones=phones)


def suggested_mapping(own: PhoneSet, other: PhoneSet) -> PhoneMapping:
    """Map each phone to the one with the same sound, or else the nearest by features.

    TIMIT labels a stop's closure apart from its release. Where only `other` does so, a stop maps
    to both; where only `own` does, a closure maps to the pause.
    """
    closures = [name for name, phone in other.phones.items() if _CLOSURE in phone.features]
    every = [name for name, p in other.phones.items() if p.features and name not in closures]
    has_closures = any(_CLOSURE in phone.features for phone in own.phones.values())
    mapping: dict[str, tuple[str, ...]] = {}
    for name, phone in own.phones.items():
        sounds = [s for s in every if phone.is_nucleus or not other.phones[s].is_nucleus] or every
        if _CLOSURE in phone.features:
            mapping[name] = (_nearest(phone, other, closures) if closures else other.pause,)
        elif not (phone.features and sounds):
            mapping[name] = (name,) if name in other.phones else ()
        elif phone.features & _CLOSED and closures and not has_closures:
            mapping[name] = (_nearest(phone, other, closures), _nearest(phone, other, sounds))
        else:
            mapping[name] = (_nearest(phone, other, sounds),)
    return mapping


def _nearest(phone: Phone, other: PhoneSet, candidates: list[str]) -> str:
    same = [name for name in candidates if phone.ipa and other.phones[name].ipa == phone.ipa]
    return other.like(phone.features, same or candidates, phone.name)
