"""First guesses at the sounds of letters, and reading the sounds that a linguist types."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping
from functools import cache

import regex
from anyascii import anyascii

from voicewright.errors import VoicewrightError
from voicewright.language.head_start.packs import head_start_pack
from voicewright.language.ipa import DIGRAPH, features_of
from voicewright.language.phoneset import split_symbol
from voicewright.language.proposal.survey import accents_of, letters_in, script_of
from voicewright.language.scripts.table import SEGMENT, longest_match

# A symbol that is never pronounced. It stands where a sign takes a consonant's own vowel away.
NO_VOWEL = "×"
SILENT = "∅"
_PLACES = {"labial", "coronal", "dorsal"}


def _table(text: str) -> dict[str, str]:
    pairs = (entry.split("=") for entry in text.split())
    return {letters: sounds.replace("+", " ") for letters, sounds in pairs}


# What groups of Latin letters most often stand for in the world's practical orthographies.
USUAL_GROUPS = _table(
    "ch=tʃ sh=ʃ zh=ʒ th=θ dh=ð gh=ɣ kh=x ph=f ny=ɲ ng=ŋ gb=ɡ͡b kp=k͡p ts=ts dz=dz tsh=tʃ dj=dʒ "
    "tz=ts pf=pf bv=bv qu=k ll=ʎ rr=r nh=ɲ lh=ʎ sz=ʃ cz=tʃ hl=ɬ tl=tɬ tł=tɬ kw=kʷ gw=ɡʷ bh=β "
    "mb=ᵐb nd=ⁿd nj=ⁿdʒ nz=ⁿz mv=ᵐv"
)
# Greek letters are often typed for the IPA's, which they resemble.
_LATIN = _table(
    "c=tʃ g=ɡ j=dʒ q=k x=k+s y=j ẹ=ɛ ọ=ɔ ị=ɪ ụ=ʊ ṣ=ʃ š=ʃ ş=ʃ ș=ʃ ś=ɕ č=tʃ ć=tɕ ç=tʃ ž=ʒ ż=ʒ ñ=ɲ "
    "ń=ɲ ň=ɲ ṅ=ŋ ä=æ ö=ø ü=y ë=ə å=ɔ ı=ɯ ł=ɬ đ=d ƙ=kʼ ƴ=ʄ ǝ=ə þ=θ ß=s ț=ts ṭ=ʈ ḍ=ɖ ṇ=ɳ ḥ=ħ "
    "ε=ɛ ω=ɔ υ=ʊ ι=ɪ ɩ=ɪ ʋ=ʋ '=ʔ ʼ=ʔ ʻ=ʔ ꞌ=ʔ 7=ʔ"
)
_ACCENT_SOUNDS = {
    "\N{COMBINING TILDE}": "\N{COMBINING TILDE}",
    "\N{COMBINING OGONEK}": "\N{COMBINING TILDE}",
    "\N{COMBINING MACRON}": "ː",
}
_MODIFIERS = {"'": "ʼ", "h": "ʰ", "w": "ʷ", "y": "ʲ"}
# Unicode takes the vowel am of Thai and of Lao apart, with its m first.
SPLIT_VOWELS = dict.fromkeys(("\u0e4d\u0e32", "\u0ecd\u0eb2"), "a m")
# For these scripts, one language's table is a better first guess than a romanisation is.
_MODEL_LANGUAGES = {"ETHIOPIC": "am", "ARABIC": "fa", "GEORGIAN": "ka", "HANGUL": "ko"}
_OTHERS = _table(
    "ש=ʃ צ=ts ץ=ts א=ʔ ע=ʕ ו=v ח=χ ы=ɨ ж=ʒ й=j ә=æ ө=ø ү=y ң=ŋ қ=q ғ=ʁ һ=h ъ= ь= ا=aː ء=ʔ أ=ʔ إ=ʔ"
)
# Unicode's names for the letters of Indian scripts tell apart what their romanisation does not.
_BY_NAME = _table(
    "TTA=ʈ TTHA=ʈʰ DDA=ɖ DDHA=ɖʰ NNA=ɳ NGA=ŋ NYA=ɲ SHA=ʃ SSA=ʂ LLA=ɭ AA=aː II=iː UU=uː EE=eː OO=oː"
    " AE=ɛː EI=ɛː UE=ɯ UEE=ɯː Y=ɯ YY=ɯː AY=a+j MAIMALAI=a+j MAIMUAN=a+j"
)


def guess_sounds(letters: str, script: str = "LATIN") -> str | None:
    """Return the spaced sounds of a letter or a group in a text of `script`, if any are likely."""
    own = script_of(letters)
    if letters in USUAL_GROUPS:
        return USUAL_GROUPS[letters]
    if letters in _LATIN and (own != "GREEK" or script == "LATIN"):
        return _LATIN[letters]
    if len(letters_in(letters)) > 1:
        return _guess_group(letters, script)
    bare = unicodedata.normalize("NFD", letters)
    if accents := accents_of(letters):
        plain = unicodedata.normalize("NFC", "".join(bare.rsplit(accents[-1], 1)))
        if letters not in _OTHERS:
            sounds = guess_sounds(plain, script) if plain else ""
            added = _ACCENT_SOUNDS.get(accents[-1], "")
            is_vowel = sounds and "vowel" in features_of(sounds)
            return unicodedata.normalize("NFC", f"{sounds}{added}") if is_vowel else sounds
    if own == "LATIN" and features_of(letters):
        return letters
    if regex.match(r"\p{InSC=Virama}|\p{InSC=Pure_Killer}|\p{InSC=Invisible_Stacker}", letters):
        return NO_VOWEL
    if regex.match(
        r"\p{InSC=Consonant}|\p{InSC=Vowel_Dependent}|\p{InSC=Vowel_Independent}", letters
    ):
        name = unicodedata.name(letters, "").rpartition(" ")[2]
        return _BY_NAME.get(name) or _from_romanisation(letters)
    known = model_letters(own).get(letters, _OTHERS.get(letters))
    return _from_romanisation(letters) if known is None else known


def _guess_group(letters: str, script: str) -> str | None:
    if letters == "ng'":
        return "ŋ"
    if letters in SPLIT_VOWELS:
        return SPLIT_VOWELS[letters]
    *start, end = letters_in(letters)
    first, last = guess_sounds("".join(start), script), guess_sounds(end, script)
    if first is None or last is None:
        return None
    ending = "ː" if first == last else _MODIFIERS.get(end)
    return f"{first}{ending}" if ending and features_of(first) else f"{first} {last}".strip()


@cache
def model_letters(script: str) -> Mapping[str, str]:
    pack = head_start_pack(_MODEL_LANGUAGES[script]) if script in _MODEL_LANGUAGES else None
    table = pack.spelling.letters if pack else {}
    return {
        key: _untied(sounds)
        for key, sounds in table.items()
        if all(map(features_of, sounds.split()))
    }


def _untied(sounds: str) -> str:
    return regex.sub("[\u0361\u035c]", "", sounds)


def in_names(sounds: str, names: Iterable[str]) -> str:
    """Write each sound as the phone that there is already, so that tʃ and t͡ʃ are not two."""
    known = {_untied(name): name for name in names}
    return " ".join(known.get(_untied(sound), sound) for sound in sounds.split())


def _from_romanisation(letter: str) -> str | None:
    roman = "".join(filter(str.isalpha, anyascii(letter).lower()))
    if not roman:
        return "" if unicodedata.category(letter)[0] == "M" else None
    table = {c: c for c in roman} | _LATIN | {"x": "x", "q": "q"} | USUAL_GROUPS
    if regex.match(r"\p{InSC=Consonant}", letter):
        table |= {f"{c}h": f"{table.get(c, c)}ʰ" for c in "kgtdpbcj"}
    return " ".join(table[piece] for piece in longest_match(roman, table))


def parse_sounds(typed: str, names: Collection[str] = ()) -> str:
    """Return typed IPA as spaced sounds: "ks" is two, and "tʃ" one. `names` are also accepted."""
    sounds: list[str] = []
    for chunk in typed.strip().strip("/[]").split():
        if chunk in names or chunk == NO_VOWEL:
            sounds.append(chunk)
        elif digraph := DIGRAPH.search(chunk):
            raise VoicewrightError(_digraph_advice(digraph[0]))
        elif chunk not in {SILENT, "0", "-"}:
            ipa = unicodedata.normalize("NFC", chunk.translate(str.maketrans("g:'", "ɡːʼ")))
            sounds += (
                [ipa] if _is_sound(ipa) and not _is_cluster(ipa) else regex.findall(SEGMENT, ipa)
            )
    for sound in sounds:
        if sound not in names and sound != NO_VOWEL and not _is_sound(sound):
            raise VoicewrightError(f"“{sound}” is not a sound in IPA. Pick one from the chart.")
    return in_names(" ".join(sounds), names)


def _digraph_advice(digraph: str) -> str:
    first, last = digraph[0], digraph[1].replace("g", "ɡ")
    modified = {"h": f"{first}ʰ", "y": f"{first}ʲ", "j": f"{first}ʲ", "ɡ": "ᵑɡ"}.get(last)
    meanings = " or ".join(filter(None, (USUAL_GROUPS.get(digraph), modified)))
    return (
        f"“{digraph}” is a spelling, not IPA. Give {meanings}, or “{first} {last}” for two sounds."
    )


def _is_cluster(ipa: str) -> bool:
    """A stop and a fricative are one sound only if they are made in about the same place."""
    places = {frozenset(features_of(part) & _PLACES) for part in regex.findall(SEGMENT, ipa)}
    return "affricate" in features_of(ipa) and len(places) > 1 and ipa[-1] not in "ɕʑ"


def _is_sound(symbol: str) -> bool:
    return bool(features_of(split_symbol(symbol, ()).phone))
