"""Extending a phone set with bare symbols, and inferring their features from their alphabet."""

from collections import Counter
from collections.abc import Callable, Iterable

from voicewright.language.ipa import features_of
from voicewright.language.letter_signs import letter_signs
from voicewright.language.marked_spelling import without_marks
from voicewright.language.pack import Pack
from voicewright.language.pack_files import alphabet
from voicewright.language.pack_sections import PhoneEntry
from voicewright.language.phoneset import PAUSE_NAMES, split_symbol
from voicewright.language.script_reader import ScriptReader
from voicewright.language.scripts.letters import letter_features, letters_of

_STRESS_MARKS = {"0": "", "1": "ˈ", "2": "ˌ"}


def _as_ipa(symbol: str) -> str:
    # In plain letters, ng or kh is more likely a name of another alphabet than IPA.
    return symbol if features_of(symbol, clusters=not symbol.isascii()) else ""


def _as_arpabet(symbol: str) -> str:
    base, mark = symbol.lower(), ""
    if base[-1] in _STRESS_MARKS:
        base, mark = base[:-1], _STRESS_MARKS[base[-1]]
    ipa = alphabet("arpabet").get("ax" if symbol.lower() == "ah0" else base)
    return mark + ipa if ipa else ""


_TO_IPA: tuple[Callable[[str], str], ...] = (
    _as_ipa,
    _as_arpabet,
    lambda symbol: alphabet("indic").get(symbol, ""),
    lambda symbol: alphabet("cisampa").get(symbol, ""),
)


def with_dotless_i(pack: Pack, text: str) -> Pack:
    """Return a pack of `letters` in which I is the capital of ı, if `text` is written as Turkish
    is. A Turkish name in another language is not enough."""
    dotless = text.count("ı") + text.count("İ")
    if pack.spelling.script != "letters" or dotless * 10 <= text.count("i"):
        return pack
    if "I" not in text and not pack.spelling.split_syllables:
        return pack  # An older project whose readings stay the same must keep its digest.
    data = pack.model_dump()
    data["spelling"]["variants"] = {"I": "ı", "İ": "i"} | pack.spelling.variants
    return Pack.model_validate(data)


def with_letters(pack: Pack, words: Iterable[str]) -> Pack:
    """Return `pack` with each letter of `words` as a phone."""
    reader, signs = ScriptReader(pack, only_listed_phones=False), letter_signs(pack)
    spelled = (reader.as_letters(without_marks(signs.bare(word), pack)) for word in set(words))
    letters = sorted(set(letters_of(" ".join(spelled))))
    phones = {x: PhoneEntry(features=tuple(sorted(letter_features(x)))) for x in letters}
    return Pack.model_validate(pack.model_dump() | {"phones": phones | pack.phones})


def _phone_name(symbol: str, pack: Pack) -> str:
    name, _ = pack.phone_set.split_tone(symbol)
    has_digits = pack.syllables.stress_digits or pack.syllables.stress_marks
    return split_symbol(name, pack.phones).phone if has_digits else name


def with_symbols(pack: Pack, symbols: Iterable[str]) -> Pack:
    """Return `pack` with each new symbol as a phone, and the most frequent pause as its pause."""
    counts = Counter(_phone_name(symbol.strip(), pack) for symbol in symbols)
    new = sorted(s for s in counts if s not in pack.phones and s != pack.pause and " " not in s)
    pauses = [pack.pause, *(symbol for symbol in new if symbol.lower() in PAUSE_NAMES)]
    sounds = [symbol for symbol in new if symbol not in pauses]
    # Phones that are already in the pack also count as evidence of which alphabet this is.
    evidence = [*sounds, *pack.phones]
    to_ipa = max(_TO_IPA, key=lambda read: sum(bool(read(symbol)) for symbol in evidence))
    phones = {}
    for symbol in sounds:
        # As a fallback, assume that the symbol's first letter stands for a similar sound.
        fallback = features_of(symbol[0].lower())
        ipa = to_ipa(symbol) or _as_ipa(symbol)
        phones[symbol] = PhoneEntry(ipa=ipa, features=() if ipa else tuple(sorted(fallback)))
    pause = max(filter(None, pauses), key=lambda symbol: counts[symbol])
    return Pack.model_validate(pack.model_dump() | {"phones": phones | pack.phones, "pause": pause})
