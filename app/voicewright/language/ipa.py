"""Articulatory features of IPA symbols."""

import re
import unicodedata

_PLACES = (
    "bilabial labiodental dental alveolar postalveolar retroflex palatal velar uvular pharyngeal "
    "glottal"
).split()
# One column for each place: voiceless then voiced, with a dot where the chart has no letter.
_CONSONANT_CHART = {
    "plosive": "pb .. .. td .. ʈɖ cɟ kɡ qɢ ʡ. ʔ.",
    "nasal": ".m .ɱ .. .n .. .ɳ .ɲ .ŋ .ɴ .. ..",
    "trill": ".ʙ .. .. .r .. .. .. .. .ʀ .. ..",
    "flap": ".. .ⱱ .. .ɾ .. .ɽ .. .. .. .. ..",
    "fricative": "ɸβ fv θð sz ʃʒ ʂʐ çʝ xɣ χʁ ħʕ hɦ",
    "approximant": "ʍw .ʋ .. .ɹ .ɥ .ɻ .j .ɰ .. .. ..",
    "lateral": ".. .. .ɫ .l .. .ɭ .ʎ .ʟ .. .. ..",
    "fricative lateral": ".. .. .. ɬɮ .. .. .. .. .. .. ..",
    "fricative sibilant": ".. .. .. .. .. .. ɕʑ .. .. .. ..",
    "plosive implosive": ".ɓ .. .. .ɗ .. .ᶑ .ʄ .ɠ .ʛ .. ..",
    "click": "ʘ. .. ǀ. ǁ. ǃ. .. ǂ. .. .. .. ..",
}
# One column for front, central and back: unrounded then rounded.
_VOWEL_CHART = {
    "close high": "iy ɨʉ ɯu",
    "near-close high": "ɪʏ ᵻᵿ .ʊ",
    "close-mid mid": "eø ɘɵ ɤo",
    "mid reduced": ".. ə. ..",
    "open-mid mid": "ɛœ ɜɞ ʌɔ",
    "near-open low": "æ. ɐ. ..",
    "open low": ".ɶ a. ɑɒ",
}
_SPELLINGS = {"g": "ɡ", "ɚ": "ə˞", "ɝ": "ɜ˞", "ʧ": "tʃ", "ʤ": "dʒ", "ʦ": "ts", "ʣ": "dz", ":": "ː"}
_SPELLINGS |= {"ʨ": "tɕ", "ʥ": "dʑ", "’": "ʼ", "ɧ": "ʃ", "ʜ": "ħ", "ʢ": "ʕ", "ɺ": "ɾ", "ȵ": "ɲ"}
_SPELLINGS |= {"ƥ": "ɓ\u0325", "ƭ": "ɗ\u0325", "ƙ": "ɠ\u0325", "ɿ": "ɨ", "ʅ": "ɨ˞"}
PRENASALS = "ᵐᶬⁿᶯᶮᵑᶰ"
# Spellings that mean different sounds to different people: th may be θ or tʰ, and ng ŋ or ᵑɡ.
DIGRAPH = re.compile(r"[b-df-gj-np-tv-z][hy]|ng|[dn]j|[cs]z")
_MARKS = {
    "ː": "long",
    "ˑ": "half-long",
    "ʰ": "aspirated",
    "ʱ": "aspirated",
    "\u0324": "aspirated",
    "\u0303": "nasalised",
    "ˤ": "pharyngealised",
    "ˠ": "velarised",
    "ʲ": "palatalised",
    "ʷ": "labialised",
    "ʼ": "ejective",
    "ˀ": "glottalised",
    "\u0330": "creaky",
    "\u0348": "tense",
    "\u0318": "advanced-root",
    "\u0319": "retracted-root",
    "ᶣ": "labialised",
    "˞": "rhotic",
    "\u0329": "syllabic",
    "\u030d": "syllabic",
    "\u031a": "unreleased",
    "\u0306": "reduced",
    "\u032a": "dental",
    "\u0325": "voiceless",
    "\u030a": "voiceless",
    "ˈ": "stressed",
    "ˌ": "half-stressed",
}
_CLASSES = {
    "labial": {"bilabial", "labiodental"},
    "coronal": {"dental", "alveolar", "postalveolar", "retroflex"},
    "dorsal": {"palatal", "velar", "uvular"},
    "laryngeal": {"pharyngeal", "glottal"},
    "stop": {"plosive", "affricate", "click"},
    "obstruent": {"plosive", "affricate", "fricative", "click"},
    "sonorant": {"nasal", "trill", "flap", "approximant", "lateral", "vowel"},
    "continuant": {"fricative", "approximant", "lateral", "vowel"},
    "liquid": {"trill", "flap", "lateral"},
}


def _letter_table() -> dict[str, frozenset[str]]:
    table: dict[str, set[str]] = {}
    for manner, row in _CONSONANT_CHART.items():
        for place, pair in zip(_PLACES, row.split(), strict=True):
            for letter, voicing in zip(pair, ("voiceless", "voiced"), strict=True):
                table[letter] = {"consonant", place, voicing, *manner.split()}
    for height, row in _VOWEL_CHART.items():
        for backness, pair in zip(("front", "central", "back"), row.split(), strict=True):
            for letter, rounding in zip(pair, ("unrounded", "rounded"), strict=True):
                table[letter] = {"vowel", "voiced", backness, rounding, *height.split()}
    for letters, extra in {
        "szʃʒʂʐ": "sibilant",
        "wʍjɥʋɰ": "glide",
        "rɾɽɹɻʀ": "rhotic liquid",
        "wʍɥ": "rounded",
    }.items():
        for letter in letters:
            table[letter] |= set(extra.split())
    return {letter: frozenset(features) for letter, features in table.items() if letter != "."}


_LETTERS = _letter_table()


def features_of(ipa: str, *, clusters: bool = True) -> frozenset[str]:
    """Return the features of one sound, or none if `ipa` is not one sound.

    With `clusters`, letters such as mb, kp or kw are one sound too, tied or not. A `DIGRAPH`
    such as sh is not.
    """
    clusters = clusters and not DIGRAPH.search(ipa)
    letters: list[frozenset[str]] = []
    marks: set[str] = set()
    spelled = unicodedata.normalize("NFD", ipa).replace("c\u0327", "ç")
    for character in "".join(_SPELLINGS.get(c, c) for c in spelled):
        if character in _LETTERS:
            letters.append(_LETTERS[character])
        elif character in _MARKS:
            marks.add(_MARKS[character])
        elif character in PRENASALS and not letters:
            marks.add("prenasalised")
        elif character == "'" and clusters and letters and "consonant" in letters[-1]:
            marks.add("ejective")
        elif unicodedata.category(character) not in {"Mn", "Lm", "Sk"}:
            return frozenset()
    features = _combine_letters(letters) or (_combine_cluster(letters) if clusters else set())
    if not features:
        return frozenset()
    if "dental" in marks:
        features -= set(_PLACES)
    if "voiceless" in marks:
        features.discard("voiced")
    return with_classes(features | marks)


def describe(ipa: str) -> str:
    """Return a sound's name, such as "voiceless postalveolar fricative"."""
    features = features_of(ipa)
    if "vowel" in features:
        heights = [row.split()[0] for row in _VOWEL_CHART if row.split()[0] != "mid"]
        kind = "diphthong" if "diphthong" in features else "vowel"
        order = [*heights, "front", "central", "back", "rounded", "unrounded", kind]
    else:
        order = ["voiced", "voiceless", *_PLACES, "lateral", "affricate", "nasal"]
        order += [
            "implosive" if "implosive" in features else "plosive",
            "trill",
            "flap",
            "fricative",
            "approximant",
            "click",
        ]
    marks = dict.fromkeys(x for x in ("prenasalised", *_MARKS.values()) if x not in order)
    return " ".join(name for name in (*marks, *order) if name in features)


def with_classes(features: set[str]) -> frozenset[str]:
    """Add the broad classes that `features` imply, such as labial for bilabial."""
    return frozenset(features | {name for name, members in _CLASSES.items() if members & features})


def _combine_cluster(letters: list[frozenset[str]]) -> set[str]:
    """Return the features of consonants that are articulated together."""
    if not 1 < len(letters) <= 4 or not all("consonant" in letter for letter in letters):
        return set()

    def one(part: list[frozenset[str]]) -> set[str]:
        return _combine_letters(part) or _combine_cluster(part)

    first, last = letters[0], letters[-1]
    if clicks := [letter for letter in letters if "click" in letter]:
        voicing = {"voiced"} if any("voiced" in letter for letter in letters) else {"voiceless"}
        return (
            set(clicks[0] - {"voiceless"}) | voicing | {"prenasalised" for _ in first & {"nasal"}}
        )
    if first == _LETTERS["ʔ"] and (rest := one(letters[1:])):
        return rest | {"glottalised"}
    for letter, feature in (("w", "labialised"), ("j", "palatalised"), ("h", "aspirated")):
        if last == _LETTERS[letter] and (rest := one(letters[:-1])):
            return rest | {feature}
    if len(letters) == 2 and first & last & {"plosive", "nasal"}:
        is_double = {"velar", "bilabial"} <= first | last
        return set(first | last - {"voiced", "voiceless"}) if is_double else set()
    oral = letters[2 if len(letters) > 2 and "nasal" in letters[1] else 1 :]
    if "nasal" in first and "nasal" not in oral[0] and (rest := one(oral)):
        return rest | {"prenasalised"}
    return set()


def _combine_letters(letters: list[frozenset[str]]) -> set[str]:
    if not letters or len(letters) > 3:
        return set()
    first, last = set(letters[0]), letters[-1]
    if "vowel" in first and all("vowel" in letter for letter in letters):
        # The next phone adjoins a diphthong's last part, so that part gets its own features.
        ending = {f"ends-{name}" for name in last & {"front", "back", "high"}}
        kind = set() if len(letters) == 1 else {"long" if first == last else "diphthong"}
        return first | ending | kind
    if len(letters) == 1:
        return first
    if all(letter == last for letter in letters):
        return first | {"long"}
    if "plosive" in first and "fricative" in last and not last & {"glottal"}:
        return set(last - {"fricative"}) | {"affricate"}
    return set()
