"""The 751 diphones of Halabi's Arabic corpus (chapter 2.2 of his thesis), in his phone names."""

from collections.abc import Sequence
from functools import cache
from itertools import product

from voicewright.language.pack import Pack

_SINGLE = "< b t ^ j H x d * r z s $ S D T Z E g f q k l m n h w y".split()
_CONSONANTS = frozenset([*_SINGLE, *(2 * consonant for consonant in _SINGLE)])
# /a/ is emphatic after any of these consonants, and also before the first five.
_EMPHATIC = "S D T Z q x g".split()
# Only /a/ has separate classes for its emphatic forms. With the diphthongs there are ten classes.
_CLASSES = {vowel: vowel for vowel in ("a", "aa", "A", "AA")} | {
    spelling + variant: vowel
    for vowel in ("i", "ii", "u", "uu")
    for spelling in (vowel, vowel.upper())
    for variant in "01"
}
_DIPHTHONGS = ("aw", "ay")
_SHORTENED = {"aa": "a", "AA": "A", "ii": "i", "uu": "u"}


def suits(pack: Pack) -> bool:
    return {*_SINGLE, "a", "A", "i0", "u0"} <= pack.phones.keys()


@cache
def inventory(pause: str) -> frozenset[tuple[str, ...]]:
    """Return the 532 short-syllable, 163 half-syllable and 56 pre-pause diphones."""
    vowels = {*_CLASSES.values(), *_DIPHTHONGS}
    emphatic = [*_EMPHATIC, *(2 * consonant for consonant in _EMPHATIC)]
    short = set(product(_CONSONANTS, vowels)) - set(product(emphatic, ("a", "aa")))
    half = set(product(vowels - _SHORTENED.keys(), _SINGLE)) - set(product("a", _EMPHATIC[:5]))
    return frozenset(short | half | set(product(_CONSONANTS, [pause])))


def diphones(phones: Sequence[str], pause: str) -> list[tuple[str, ...]]:
    """Return the occurrences of the inventory's diphones in `phones`, which end in a pause."""
    sounds = [_CLASSES.get(phone, phone) for phone in phones] + [pause] * 3
    vowels = set(_CLASSES.values())
    units: list[tuple[str, ...]] = []
    for index in range(1, len(phones)):
        before, sound, after, later, last = sounds[index - 1 : index + 4]
        if sound == pause:
            units.append((before, pause))
        elif sound in vowels:
            is_closed = later not in vowels
            glides = sound in {"a", "A"} and after in {"w", "y"} and is_closed
            units.append((before, f"a{after}" if glides else sound))
            if is_closed:
                units.append((_SHORTENED.get(sound, sound), after))
            if glides and last not in vowels:
                units.append((f"a{after}", later))
    return [unit for unit in units if unit in inventory(pause)]
