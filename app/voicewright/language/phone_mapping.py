"""Mapping each phone to the most similar phones of another language (Prakash et al. 2014)."""

from collections.abc import Mapping
from dataclasses import replace

from voicewright.language.ipa import features_of
from voicewright.language.phoneset import Phone, PhoneSet

# A phone maps to () if it has no counterpart, and to several if the other set splits it.
PhoneMapping = Mapping[str, tuple[str, ...]]

_CLOSURE = "unreleased"
_HAS_CLOSURE = frozenset({"plosive", "affricate"})


def reinterpret_ei(phone_set: PhoneSet) -> PhoneSet:
    """Read `ei` as the long vowel /eː/ where an Indian corpus writes it for the common label `ee`.
    Such a corpus has the short `e` and the long `ii`, but no `ee`."""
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
    others = [name for name, p in other.phones.items() if p.features and name not in closures]
    has_closures = any(_CLOSURE in phone.features for phone in own.phones.values())
    mapping: dict[str, tuple[str, ...]] = {}
    for name, phone in own.phones.items():
        sounds = [s for s in others if phone.is_nucleus or not other.phones[s].is_nucleus] or others
        if _CLOSURE in phone.features:
            mapping[name] = (_nearest(phone, other, closures) if closures else other.pause,)
        elif not (phone.features and sounds):
            mapping[name] = (name,) if name in other.phones else ()
        elif phone.features & _HAS_CLOSURE and closures and not has_closures:
            mapping[name] = (_nearest(phone, other, closures), _nearest(phone, other, sounds))
        else:
            mapping[name] = (_nearest(phone, other, sounds),)
    return mapping


def _nearest(phone: Phone, other: PhoneSet, candidates: list[str]) -> str:
    same = [name for name in candidates if phone.ipa and other.phones[name].ipa == phone.ipa]
    return other.nearest_to_features(phone.features, same or candidates, phone.name)
