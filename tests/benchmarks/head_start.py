"""The head-start packs: how many read, how they follow the libraries, and what they lose."""

import unicodedata
from functools import cache

import panphon
import regex
from babel import Locale, UnknownLocaleError
from epitran.simple import SimpleEpitran
from unicode_rbnf import RbnfEngine

from benchmarks.tools import data, measured_parts, report
from support.head_start import NUMBERS, front_end, lossy_lines, reads_numbers
from voicewright.language.head_start.packs import head_start_languages, index, library_pack
from voicewright.language.table_reader import TableReader

TARGETS = {
    "languages_with_words_and_numbers": (">=", 60),
    "yo_lines_losing_percent": ("<=", 0.999),
    "fa_lines_losing_percent": ("<=", 0.999),
}
_SAME = str.maketrans("'g", "ʼɡ")


def languages(_):
    codes = [language.code for language in head_start_languages()]
    return {
        "languages_with_words": len(codes),
        "languages_with_words_and_numbers": sum(map(reads_numbers, codes)),
    }


def news(_):
    figures = {}
    for code in ("yo", "fa"):
        lines = data(f"news/{code}.txt").read_text(encoding="utf-8").splitlines()
        figures[f"{code}_lines_losing_percent"] = 100 * len(lossy_lines(code, lines)) / len(lines)
    return figures


def _plain(ipa):
    """Undo the differences of notation: ligatures, tone letters and the spelling of glides."""
    ipa = regex.sub("[˩˨˧˦˥ ]", "", unicodedata.normalize("NFD", ipa)).translate(_SAME)
    for vowels, glide in (("iɪe", "j"), ("uʊo", "w"), ("y", "ɥ")):
        ipa = regex.sub(f"[{vowels}]\u032f", glide, ipa)
    return ipa


def _unseen_words(code):
    """Return words of CLDR that played no part in choosing a pack's phones."""
    try:
        locale = Locale(index()[code].get("cldr", code))
    except UnknownLocaleError:
        return []
    cities = (zone.get("city", "") for zone in locale.time_zones.values())
    text = " ".join([*locale.currencies.values(), *locale.scripts.values(), *cities]).lower()
    return sorted(set(regex.findall(r"[\p{L}\p{M}]{2,}", text)))[:400]


def letters(_):
    """Compare words that the table can read, before this studio's corrections, with Epitran."""
    panphon.FeatureTable = cache(panphon.FeatureTable)  # Epitran would load it for each language.
    agreement = {}
    for code, entry in index().items():
        if "epitran" not in entry or len(words := _unseen_words(code)) < 100:
            continue
        library, reader = (
            SimpleEpitran(entry["epitran"].split()[0]),
            TableReader(library_pack(code)),
        )
        read = {word: "".join(reader.read(word)) for word in words}
        same = []
        for word, ipa in read.items():
            library.nils.clear()
            expected = library.transliterate(word)
            # Epitran copies an accent that its table lacks into the IPA, where it means nothing.
            if ipa and not regex.search("[\u0300-\u036f]", "".join(library.nils)):
                same.append(_plain(ipa) == _plain(expected))
        if len(same) >= 100:
            agreement[code] = 100 * sum(same) / len(same)
    return {
        "epitran_languages": len(agreement),
        "epitran_same_percent": sum(agreement.values()) / len(agreement),
        **{f"epitran_same_percent_{c}": value for c, value in agreement.items() if value < 95},
    }


def numbers(_):
    """Compare the rules of each language that CLDR spells with the library's own interpreter."""
    agreement = {}
    for code in index():
        if rules := library_pack(code).numbers.spellout:
            library = RbnfEngine.for_language(index()[code].get("cldr", code))
            spelled = (
                library.format_number(n, ruleset_names=[rules.names[0][1:]]) for n in NUMBERS
            )
            same = [
                regex.sub(r"\W|\p{Cf}", "", rules.spell(n)) == regex.sub(r"\W|\p{Cf}", "", t.text)
                for n, t in zip(NUMBERS, spelled, strict=True)
            ]
            agreement[code] = 100 * sum(same) / len(same)
    return {
        "rbnf_languages": len(agreement),
        "rbnf_same_percent": sum(agreement.values()) / len(agreement),
        **{f"rbnf_same_percent_{code}": value for code, value in agreement.items() if value < 100},
    }


def yoruba(_):
    """Compare with Wiktionary, whose headwords have no tone marks, so tones are left aside."""
    listed = {}
    for line in data("lexicons/yo.tsv").read_text(encoding="utf-8").splitlines():
        word, ipa = line.split("\t")
        ipa = regex.sub("[\u0300\u0301\u0302\u0304\u030c ]", "", unicodedata.normalize("NFD", ipa))
        listed.setdefault(word, set()).add(ipa)
    reader, right = front_end("yo"), 0
    for word, variants in listed.items():
        said = "".join(s.phone for w in reader.read(word).words for s in w.pronunciations[0])
        right += unicodedata.normalize("NFD", said) in variants
    return {"yo_words_as_wiktionary_percent": 100 * right / len(listed)}


if __name__ == "__main__":
    parts = {part.__name__: part for part in (languages, news, letters, numbers, yoruba)}
    report(measured_parts(parts, __doc__), TARGETS)
