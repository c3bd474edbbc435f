"""The units whose coverage is counted."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise, product

from voicewright.errors import VoicewrightError
from voicewright.language.pack import Pack
from voicewright.language.syllables import toned_phones
from voicewright.language.tones import TONE_SIGN
from voicewright.prompts import arabic
from voicewright.prompts.spoken import PhoneticText

Unit = tuple[str, ...]
STRESSED = "ˈ"


class UnitKind(StrEnum):
    PHONE = "phone"
    DIPHONE = "diphone"
    TRIPHONE = "triphone"
    SYLLABLE = "syllable"
    ARABIC = "arabic"


@dataclass(frozen=True)
class Units:
    """With `stress`, a vowel with primary stress counts as a separate phone.

    With `tone`, a tone language also has units of tone. Its vowels' other units are the same in
    every tone, since a voice shares their data.
    """

    pack: Pack
    kind: UnitKind
    stress: bool = False
    tone: bool = True

    def __post_init__(self) -> None:
        if self.kind is UnitKind.ARABIC and not arabic.suits(self.pack):
            raise VoicewrightError(
                f"The Arabic syllable diphones do not fit {self.pack.name}. Choose diphones."
            )

    def of(self, spoken: PhoneticText) -> list[Unit]:
        """Return each occurrence. A pause counts inside a diphone or a triphone, but not alone."""
        units = self._of_phones(spoken)
        return units + self._of_tones(spoken) if self.tone and self.pack.tone else units

    def _of_tones(self, spoken: PhoneticText) -> list[Unit]:
        """Return each vowel or syllable in its tone, and the tones of two or three in a row."""
        toned = [tuple(toned_phones(s, self.pack)) for s in spoken.syllables if s.tone]
        if self.kind is UnitKind.SYLLABLE:
            return toned
        vowels: list[Unit] = [(phone,) for s in toned for phone in s if TONE_SIGN in phone]
        pause = self.pack.pause
        voiced = (s for s in spoken.syllables if s.tone or s.phones == (pause,))
        tones = [TONE_SIGN + syllable.tone if syllable.tone else pause for syllable in voiced]
        if self.kind is UnitKind.TRIPHONE:
            runs = zip(tones, tones[1:], tones[2:], strict=False)
            return vowels + [run for run in runs if run[1] != pause]
        pairs = [pair for pair in pairwise(tones) if pair != (pause, pause)]
        return vowels if self.kind is UnitKind.PHONE else [*vowels, *pairs]

    def _of_phones(self, spoken: PhoneticText) -> list[Unit]:
        syllables = [syllable.phones for syllable in spoken.syllables]
        if self.stress and self.kind is not UnitKind.ARABIC:
            syllables = [
                tuple(map(self._stressed, s.phones)) if s.stress == 1 else s.phones
                for s in spoken.syllables
            ]
        phones, pause = [phone for syllable in syllables for phone in syllable], self.pack.pause
        match self.kind:
            case UnitKind.PHONE:
                return [(phone,) for phone in phones if phone != pause]
            case UnitKind.DIPHONE:
                return list(pairwise(phones))
            case UnitKind.TRIPHONE:
                triphones = zip(phones, phones[1:], phones[2:], strict=False)
                return [triphone for triphone in triphones if triphone[1] != pause]
            case UnitKind.SYLLABLE:
                return [syllable for syllable in syllables if syllable != (pause,)]
            case UnitKind.ARABIC:
                return arabic.diphones(phones, pause)

    def counts(self, texts: Iterable[PhoneticText]) -> Counter[Unit]:
        return Counter(unit for spoken in texts for unit in self.of(spoken))

    def _stressed(self, phone: str) -> str:
        return STRESSED + phone if self.pack.phone_set.phones[phone].is_nucleus else phone

    def inventory(self) -> set[Unit] | None:
        """Return every possible unit, or None for triphones and syllables, since the language
        forbids nearly all such combinations of its phones."""
        phones, pause = set(self.pack.phones), self.pack.pause
        if self.stress:
            phones |= set(map(self._stressed, phones))
        match self.kind:
            case UnitKind.PHONE:
                return {(phone,) for phone in phones}
            case UnitKind.DIPHONE:
                return set(product([*phones, pause], repeat=2)) - {(pause, pause)}
            case UnitKind.ARABIC:
                return set(arabic.inventory(pause))
        return None


def kinds_for(pack: Pack) -> list[UnitKind]:
    return [kind for kind in UnitKind if kind is not UnitKind.ARABIC or arabic.suits(pack)]
