"""Making a whole pack for a language, from CLDR, Epitran and this studio's own corrections."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import resources
from itertools import product
from typing import Any

from voicewright.language.head_start import cldr, epitran
from voicewright.language.head_start.iso639 import Language, language_by_code
from voicewright.language.head_start.package_data import licence_text, package_file
from voicewright.language.ipa import features_of
from voicewright.language.numbers import number_words
from voicewright.language.pack import Pack, pack_text
from voicewright.language.pack_files import deep_merge
from voicewright.language.scripts.table import TableReader
from voicewright.language.tones import TONE_SPELLINGS

_FOLDER = resources.files("voicewright_resources") / "head_start"
_UNREVIEWED = "No speaker of the language has reviewed this pack."
_MODEL_WRITTEN = "{} model-written."
_TRIED_NUMBERS = (*range(101), *(n * 10**power for n in (1, 2, 5) for power in range(2, 10)))


@cache
def _index() -> dict[str, dict[str, str]]:
    return tomllib.loads((_FOLDER / "index.toml").read_text(encoding="utf-8"))


def _listed_code(code: str) -> str:
    """Return the code under which the index has a language, such as `sw` for `swh`."""
    same = (key for key, entry in _index().items() if code in entry.get("also", "").split())
    return next(same, code)


def head_start_languages() -> list[Language]:
    """Return the languages whose words are read with nothing typed, in the order of their names."""
    return sorted(filter(None, map(language_by_code, _index())), key=lambda x: x.name)


def head_start_pack(code: str) -> Pack | None:
    """Return the pack for an ISO 639 code, or None if the language's letters are not known."""
    language = language_by_code(code)
    return _pack(language) if language and _listed_code(language.code) in _index() else None


def starting_pack_text(language: Language) -> str:
    """Return a pack with all that is known of a language. It may be no more than the name."""
    return pack_text(_pack(language))


def library_pack(code: str) -> Pack:
    """Return what CLDR and Epitran alone give for a code in the index, to compare with them."""
    return _with_phones(_library_keys(code), cldr.sample_text(code, _script(code)))


def _script(code: str) -> str:
    return _index().get(code, {}).get("epitran", "")[4:8]


def _library_keys(code: str) -> dict[str, Any]:
    entry = _index().get(code, {})
    locale = entry.get("cldr", code)
    spelling: dict[str, Any] = {"script": "table"}
    if "epitran" in entry:
        spelling |= epitran.spelling_keys(entry["epitran"], cldr.alphabet_of(code, _script(code)))
    if "ı" in cldr.alphabet_of(code, _script(code)):
        spelling["variants"] = {"I": "ı", "İ": "i"}
    numbers = cldr.separators(locale) | cldr.number_keys(locale)
    return {"name": code, "open_phone_set": True, "spelling": spelling, "numbers": numbers}


@cache
def _pack(language: Language) -> Pack:
    code = _listed_code(language.code)
    entry, file = _index().get(code, {}), _FOLDER / f"{code}.toml"
    own = tomllib.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}
    keys = _library_keys(code) | {"name": language.name, "code": language.code}
    notices = list(_notices(keys, entry, own))
    if entry:
        keys["symbols"] = cldr.sign_words(entry.get("cldr", code))
        keys["syllables"] = {"stress": entry.get("stress", "none")}
        keys["tone"] = TONE_SPELLINGS.get(entry.get("tone", ""), {})
        if (_script(code) or cldr.usual_script(code)) != "Latn":
            keys["spelling"]["latin"] = "english"
    spelling = keys["spelling"]
    spelling["before"] = [*own.pop("first_rules", ()), *spelling.get("before", ())]
    spelling["after"] = [*spelling.get("after", ()), *own.pop("last_rules", ())]
    keys = deep_merge(keys, own) | {"notices": notices}
    return _with_phones(keys, cldr.sample_text(code, _script(code)))


def _notices(
    keys: Mapping[str, Any], entry: Mapping[str, str], own: Mapping[str, Any]
) -> Iterator[str]:
    if entry:
        yield _UNREVIEWED
    if "rules" in own.get("numbers", {}):
        yield _MODEL_WRITTEN.format("Its number rules are")
    if own.keys() - {"numbers"} or "stress" in entry:
        what = "Its stress and its corrections of Epitran" if "epitran" in entry else "Its letters"
        yield _MODEL_WRITTEN.format(f"{what} are")
    if "epitran" in entry:
        licence = licence_text("epitran", "LICENSE.txt")
        yield f"Letters and their rules: Epitran ({entry['epitran']}).\n\n{licence}"
    if entry or keys["numbers"]:
        licence = package_file("babel", "locale-data/LICENSE.unicode").read_text(encoding="utf-8")
        yield f"Numbers, separators, signs and alphabet: Unicode CLDR.\n\n{licence}"


def _with_phones(keys: dict[str, Any], sample: str) -> Pack:
    """List each sound that the table gives as a phone, and its other symbols as silent marks."""
    spelling = keys["spelling"]
    symbols = dict.fromkeys(" ".join(spelling.get("letters", {}).values()).split())
    symbols = {s.rstrip("012") if features_of(s.rstrip("012")) else s: None for s in symbols}
    marks = [*spelling.get("marks", ())]
    marks += [s for s in symbols if not features_of(s) and s not in marks]
    phones = {s: s for s in symbols if s not in marks} | keys.get("phones", {})
    if not spelling.get("after") and any(features_of(f"t{mark}") for mark in marks):
        # With a rule here, a sign such as ʲ joins the sound before it.
        spelling = spelling | {"after": [r"[\p{Lm}\p{M}]+ -> 0 / # _"]}
    keys = keys | {"phones": phones, "spelling": spelling | {"marks": marks}}
    pack = Pack.model_validate(keys)
    if pack.spelling.after:
        reader = TableReader(pack)
        made = {s for word in _trial_words(pack, sample) for s in reader.rewritten_sounds(word)}
        keys["phones"] = {s: s for s in sorted(made) if features_of(s)} | keys.get("phones", {})
    return Pack.model_validate(keys)


def _trial_words(pack: Pack, sample: str) -> set[str]:
    """Return words that bring out the sounds which rules make, such as long or soft consonants."""
    letters = pack.spelling.letters
    vowels = [x for x in letters if "vowel" in features_of(letters[x])]
    signs = [x for x in letters if letters[x] in pack.spelling.marks]
    contexts = [*vowels[:12], *signs[:8]]
    words = {f"{a}{b}{v}" for a in letters for b in (a, *contexts) for v in ("", *vowels[:1])}
    words |= {f"{v}{a}{v}" for v, a in product(vowels[:2], letters)}
    words |= {w for n in _TRIED_NUMBERS for w in number_words(str(n), pack.numbers) or ()}
    return words | {word.strip(".,;:") for word in sample.split()}
