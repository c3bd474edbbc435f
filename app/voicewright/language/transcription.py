"""Between IPA and a language's own phones."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

import regex

from voicewright.language.ipa import features_of
from voicewright.language.pack import Pack

_IGNORED = regex.compile(r"[/\[\]().‿\u0361\u035c\u032f\u0301ᵊ\p{Cf}]")
_SEGMENT = regex.compile(r"[ˈˌ]|[^\sˈˌ](?:(?![ˈˌ])[\p{M}\p{Lm}\p{Sk}])*")
NASALISATION = "\u0303"
_STRESSES = {"ˈ": "1", "ˌ": "2"}
_LONGEST_SEGMENTS = 3


def _plain(ipa: str) -> str:
    ipa = _IGNORED.sub("", unicodedata.normalize("NFD", ipa))
    for ligature, letters in (("ʧ", "tʃ"), ("ʤ", "dʒ")):
        ipa = ipa.replace(ligature, letters)
    return ipa.translate(str.maketrans("g:ʱ'", "ɡːʰˈ"))


def ipa_segments(ipa: str) -> list[str]:
    """Cut IPA that has no spaces into letters with their marks, keeping tied letters together."""
    letter = r"[^\s/\[\].ˈˌ](?:(?![ˈˌ\u0361\u035c])[\p{M}\p{Lm}\p{Sk}])*"
    return regex.findall(rf"{letter}(?:[\u0361\u035c]{letter})?", ipa)


def as_ipa(phones: Iterable[str], pack: Pack) -> list[str]:
    """Return each phone's IPA, or its name if it has none. A pause is `|`."""
    found: list[str] = []
    for before, name in pairwise(["", *phones]):
        ipa = "|" if name == pack.pause else pack.phone_set.phones[name].ipa or name
        if pair := pack.accent.get(f"{before} {name}"):
            found[-1:] = pair.split()
        elif ipa == NASALISATION and found:
            found[-1] = unicodedata.normalize("NFC", found[-1][0] + ipa + found[-1][1:])
        else:
            found.append(ipa)
    return found


class IpaReader:
    """`approximated` collects each sound that the language lacks, with what stood in for it."""

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        self._exact = {_plain(entry.ipa): name for name, entry in reversed(pack.phones.items())}
        self._exact |= {_plain(ipa).replace(" ", ""): names for names, ipa in pack.accent.items()}
        self._exact |= {_plain(ipa): names for ipa, names in pack.from_ipa.items()}
        # A long consonant is a geminate phone where there is one, and else the phone twice.
        self._geminates: dict[str, list[str]] = {}
        for ipa, name in list(self._exact.items()):
            if "consonant" in features_of(ipa) and "ː" not in ipa:
                for spelling in (f"{ipa}ː", ipa.replace("ʰ", "ːʰ")):
                    self._exact.setdefault(spelling, f"{name} {name}")
                self._geminates[name] = self._exact[f"{ipa}ː"].split()
        self.approximated: dict[str, str] = {}
        self._nearest = cache(self._find_nearest)

    def read(self, ipa: str) -> list[str] | None:
        """Return the phones, with a digit on vowels if stress is marked; None if it is not IPA."""
        segments = _SEGMENT.findall(_plain(ipa))
        names: list[str] = []
        stresses: dict[int, str] = {}
        while segments:
            if segments[0] in _STRESSES:
                nuclei = sum(map(self._is_nucleus, names))
                stresses[nuclei] = _STRESSES[segments.pop(0)]
                continue
            sizes = range(min(_LONGEST_SEGMENTS, len(segments)), 0, -1)
            size = next((n for n in sizes if "".join(segments[:n]) in self._exact), 1)
            sound, segments = "".join(segments[:size]), segments[size:]
            found = self._exact[sound] if sound in self._exact else self._nearest(sound)
            if found is None:
                return None
            if names[-1:] == [found] and found in self._geminates:
                names[-1:] = self._geminates[found]
            else:
                names += found.split()
        names = self._pack.allophones.apply(names)
        numbers = iter(range(len(names)))
        return [
            name + stresses.get(next(numbers), "0") if stresses and self._is_nucleus(name) else name
            for name in names
        ]

    def _is_nucleus(self, name: str) -> bool:
        return name in self._pack.phones and self._pack.phone_set.phones[name].is_nucleus

    def _find_nearest(self, sound: str) -> str | None:
        features = features_of(sound)
        if not features or not self._pack.phones:
            return None
        if NASALISATION in sound and NASALISATION in self._exact:
            oral = sound.replace(NASALISATION, "")
            return f"{self._exact.get(oral) or self._nearest(oral)} {self._exact[NASALISATION]}"
        if {"consonant", "long"} <= features and "ː" in sound:
            short = sound.replace("ː", "")
            single = self._exact.get(short) or self._nearest(short)
            return f"{single} {single}"
        self.approximated[sound] = self._pack.phone_set.like(features, self._pack.phones)
        return self.approximated[sound]
