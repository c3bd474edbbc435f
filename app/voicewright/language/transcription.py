"""Converting between IPA and a language's own phones."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise

import regex

from voicewright.language.ipa import PRENASALS, features_of
from voicewright.language.ipa_marks import Kind, Notation, split_marks, with_marks
from voicewright.language.ipa_tones import with_ipa_tone
from voicewright.language.pack import Pack
from voicewright.language.phoneset import Sound, split_symbol

_IGNORED = regex.compile(r"[/\[\]().‿\u0361\u035c\u032f\u0301ᵊ\p{Cf}]")
_SEGMENT = regex.compile(r"\S[\p{M}\p{Lm}\p{Sk}]*")
NASALISATION = "\u0303"
_NO_TONES = Notation()
_MAX_SEGMENTS_PER_PHONE = 3


def _canonical(ipa: str) -> str:
    ipa = _IGNORED.sub("", unicodedata.normalize("NFD", ipa))
    for ligature, letters in (("ʧ", "tʃ"), ("ʤ", "dʒ")):
        ipa = ipa.replace(ligature, letters)
    return ipa.translate(str.maketrans("g:ʱ'", "ɡːʰˈ"))


def ipa_segments(ipa: str) -> list[str]:
    """Split unspaced IPA into letters with their diacritics, keeping tied letters together."""
    modifier = rf"(?![ˈˌ\u0361\u035c]|[{PRENASALS}]\p{{Ll}})[\p{{M}}\p{{Lm}}\p{{Sk}}:]"
    letter = rf"[{PRENASALS}]?[^\s/\[\].ˈˌ](?:{modifier})*"
    return regex.findall(rf"{letter}(?:[\u0361\u035c]{letter})?", ipa)


def as_ipa(phones: Iterable[str], pack: Pack) -> list[str]:
    """Return each phone's IPA, or its name if it has none, with any tone. A pause is `|`."""
    symbols: list[str] = []
    for (before, _), (name, tone) in pairwise([("", ""), *map(pack.phone_set.split_tone, phones)]):
        ipa = "|" if name == pack.pause else pack.phone_set.phones[name].ipa or name
        if pair := pack.accent.get(f"{before} {name}"):
            symbols[-1:] = pair.split()
        elif ipa == NASALISATION and symbols:
            symbols[-1] = unicodedata.normalize("NFC", symbols[-1][0] + ipa + symbols[-1][1:])
        else:
            symbols.append(ipa)
        if tone:
            symbols[-1] = with_ipa_tone(symbols[-1], tone, pack.tone)
    return symbols


def with_unstressed(sounds: Sequence[Sound], pack: Pack) -> list[str]:
    """Return the sounds' symbols. If one is stressed, each other nucleus is marked as not."""
    if any(sound.stress for sound in sounds):
        is_nucleus = pack.phone_set.is_nucleus
        sounds = [s._replace(stress=s.stress or 0) if is_nucleus(s.phone) else s for s in sounds]
    return list(map(str, sounds))


class IpaReader:
    """Maps IPA to phones. `approximated` records each missing sound and its substitute."""

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        self._exact = {_canonical(entry.ipa): name for name, entry in reversed(pack.phones.items())}
        self._exact |= {
            _canonical(ipa).replace(" ", ""): names for names, ipa in pack.accent.items()
        }
        self._exact |= {_canonical(ipa): names for ipa, names in pack.from_ipa.items()}
        # A long consonant is a geminate phone where there is one, and else the phone twice.
        self._geminates: dict[str, list[str]] = {}
        for ipa, name in list(self._exact.items()):
            if "consonant" in features_of(ipa) and "ː" not in ipa:
                for spelling in (f"{ipa}ː", ipa.replace("ʰ", "ːʰ")):
                    self._exact.setdefault(spelling, f"{name} {name}")
                self._geminates[name] = self._exact[f"{ipa}ː"].split()
        self.approximated: dict[str, str] = {}
        self._nearest = cache(self._find_nearest)

    def read(
        self, ipa: str, notation: Notation = _NO_TONES, tones: Mapping[str, str] | None = None
    ) -> list[str] | None:
        """Return the phones, with a digit on vowels if stress is marked; None if it is not IPA.

        `tones` gives the pack's name for each tone that is written in this `notation`.
        """
        bare, marks = split_marks(ipa.replace("'", "ˈ"), notation, _canonical)
        segments = _SEGMENT.findall(bare)
        names: list[str] = []
        ends: list[int] = []
        while segments:
            offset = ends[-1] if ends else 0
            # The two vowels of a diphthong, or the parts of an affricate, share their stress.
            stresses = (m.offset for m in marks if m.kind is Kind.STRESS and m.offset > offset)
            room = next(stresses, len(bare)) - offset
            sizes = range(min(_MAX_SEGMENTS_PER_PHONE, len(segments)), 0, -1)
            runs = ((n, "".join(segments[:n])) for n in sizes)
            size = next((n for n, run in runs if run in self._exact and len(run) <= room), 1)
            sound, segments = "".join(segments[:size]), segments[size:]
            phone = self._exact[sound] if sound in self._exact else self._nearest(sound)
            if phone is None:
                return None
            if names[-1:] == [phone] and phone in self._geminates:
                names[-1:] = self._geminates[phone]
            else:
                names += phone.split()
            ends = ends[: len(names) - 1]
            ends += [offset + len(sound)] * (len(names) - len(ends))
        phone_set = self._pack.phone_set
        sounds = with_marks(names, ends, marks, tones or {}, phone_set.features)
        symbols = self._pack.allophones.apply(list(map(str, sounds)))
        return with_unstressed([split_symbol(s, phone_set.phones) for s in symbols], self._pack)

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
        self.approximated[sound] = self._pack.phone_set.nearest_to_features(
            features, self._pack.phones
        )
        return self.approximated[sound]
