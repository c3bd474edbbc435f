"""Tone and stress from the spelling and from rules. The readings are model-written."""

from pathlib import Path
from typing import Any

import pytest
import tomlkit

from voicewright.language.alphabets import with_letters
from voicewright.language.corrected_readings import candidates, corrected_words
from voicewright.language.front_end import FrontEnd
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import Pack, load_pack, pack_text, parse_pack
from voicewright.language.pack_files import PackError
from voicewright.language.pronouncer import Pronouncer
from voicewright.language.tones import TONE_SPELLINGS

PHONES = {x: x for x in "a e i o u aː b k l m n ŋ ɲ p r s t h w j".split()}
LETTERS = {x: x for x in "aeioubklmnprsthwj"} | {"aa": "aː", "ng": "ŋ", "ñ": "ɲ"}


def table_pack(tone: str = "", rules: tuple[str, ...] = (), **syllables: Any) -> Pack:
    keys = {
        "name": "Test",
        "phones": PHONES,
        "spelling": {"script": "table", "letters": LETTERS, "rules": rules},
        "syllables": syllables,
        "tone": TONE_SPELLINGS.get(tone, {}),
    }
    return parse_pack("", tomlkit.dumps(keys))


def said(pack: Pack, word: str) -> str:
    front_end = FrontEnd(Pronouncer(pack, Lexicon(), Lexicon(), models=Path()))
    (utterance,) = front_end.sentences(front_end.read(word))
    return " ".join(
        "ˈ" * (s.stress == 1) + "".join(s.phones) + (s.tone and f"/{s.tone}")
        for s in utterance.words[0].syllables
    )


@pytest.mark.parametrize(
    ("spelling", "word", "expected"),
    [
        ("unmarked-low", "Ábana", "a/H ba/L na/L"),
        ("unmarked-mid", "bàtâ", "ba/L ta/H+L"),
        ("unmarked-mid", "ńlá", "n/H la/H"),
        ("unmarked-mid", "òrom̀bó", "o/L ro/M m/L bo/H"),
        ("unmarked-low", "baá", "baː/L+H"),
        ("unmarked-low", "báa", "baː/H+L"),
        ("unmarked-mid", "bàá", "baː/L+H"),
        ("unmarked-low", "báá", "baː/H"),
        ("unmarked-low", "boó", "bo/L o/H"),
        ("vietnamese", "hoàng", "hoaŋ/huyen"),
        ("vietnamese", "mai", "mai/ngang"),
        ("vietnamese", "ñạ", "ɲa/nang"),
        ("pinyin", "nǐhǎoma", "ni/3 hao/3 ma/5"),
    ],
)
def test_marks_give_each_syllable_its_tone(spelling: str, word: str, expected: str) -> None:
    assert said(table_pack(spelling), word) == expected


@pytest.mark.parametrize(
    ("spelling", "word", "expected"),
    [
        ("pinyin", "si1ao3", "s i^1 a^3 o"),
        ("pinyin", "mahao3", "m a h a^3 o"),
        ("digits", "ng5man4", "ŋ^5 m a^4 n"),
        ("chao", "man˧˥ta⁵⁵", "m a^3+5 n t a^5"),
    ],
)
def test_a_mark_after_a_syllable_is_its_tone(spelling: str, word: str, expected: str) -> None:
    pronouncer = Pronouncer(table_pack(spelling), Lexicon(), Lexicon(), models=Path())
    assert " ".join(map(str, pronouncer.pronounce(word)[0][0])) == expected


def test_letters_as_phones_share_a_vowel_between_its_tones() -> None:
    pack = parse_pack("letters", tomlkit.dumps({"tone": TONE_SPELLINGS["unmarked-low"]}))
    pack = with_letters(pack, ["itsωώ", "ẹ́sẹ̀"])
    assert set(pack.phones) == {*"itsω", "ẹ"}
    assert said(pack, "itsωώ") == "it/L sω/L ω/H"
    assert pack.phone_set.sound("ẹ́") == pack.phone_set.sound("ẹ^H") == ("ẹ", None, "H")
    assert parse_pack("", pack_text(pack)) == pack


@pytest.mark.parametrize(
    ("rules", "word", "expected"),
    [
        (("k > h / V _ V",), "áká", "a/H ha/H"),
        (("a > e",), "bá", "be/H"),
        (("o o > u",), "boó", "bu/L+H"),
        (("i > j / _ V",), "bía", "bja/H"),
        (("n > ŋ / _ k",), "ńka", "ŋ/H ka/L"),
        (("n > n^M / # _ C",), "nka", "n/M ka/L"),
        (("V^L > V^H / V^H C _",), "bábaba", "ba/H ba/H ba/L"),
        (("V h > V^M / _ #",), "bah", "ba/M"),
        (("0 > i / C _ C",), "bká", "bi/L ka/H"),
    ],
)
def test_rules_keep_see_and_give_tones(rules: tuple[str, ...], word: str, expected: str) -> None:
    assert said(table_pack("unmarked-low", rules), word) == expected


def test_an_accent_outranks_a_rule_which_outranks_the_usual_place() -> None:
    rules = ("V > V1 / _ {r l} #", "k > h / V1 _")
    pack = table_pack(rules=rules, stress="penultimate", stress_marks=["acute"])
    words = "papa papá tomar árbol máka".split()
    assert [said(pack, w) for w in words] == ["ˈpa pa", "pa ˈpa", "to ˈmar", "ˈar bol", "ˈma ha"]


LATIN = {"stress": "weight", "window": 2, "final": "skipped"}


@pytest.mark.parametrize(
    ("keys", "word", "expected"),
    [
        ({"stress": "second"}, "banana", "ba ˈna na"),
        ({"stress": "second"}, "ba", "ˈba"),
        (LATIN | {"window": 3, "all_light": "first"}, "bakalitaas", "ba ˈka li taːs"),
        (LATIN | {"window": 3, "all_light": "first"}, "bakalintas", "ba ka ˈlin tas"),
        ({"stress": "weight", "heavy": "first"}, "bakaalintas", "ba ˈkaː lin tas"),
        ({"stress": "weight", "final": "counted"}, "bakaalintas", "ba kaː lin ˈtas"),
    ],
)
def test_stress_by_position_and_weight(keys: dict[str, Any], word: str, expected: str) -> None:
    assert said(table_pack(**keys), word) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[tone]\ntones = { H = "high" }', "digits from 1"),
        ('[tone]\ntones = { "H*" = "5" }', "needs a name"),
        ('[tone]\ntones = { H = "5" }\nunmarked = "L"', "not among the tones"),
        ('[tone]\ntones = { H = "5" }\nmarks = { squiggle = "H" }', "not one mark"),
        ('[spelling]\nrules = ["a > a^H"]', "not among the tones"),
    ],
)
def test_a_bad_tone_table_is_explained(text: str, cause: str) -> None:
    with pytest.raises(PackError, match=cause):
        parse_pack("letters", text)


def test_a_pack_without_tone_has_the_digest_that_the_first_release_gave_it() -> None:
    assert load_pack("letters").digest.startswith("6bd67a07ed7af5e8")


def test_a_word_is_out_of_date_where_a_rule_now_sees_its_stressed_vowel() -> None:
    spelling = {"script": "table", "letters": LETTERS | {"á": "a1"}, "rules": ["k > h / V _ V"]}
    pack = parse_pack("", tomlkit.dumps({"name": "Test", "phones": PHONES, "spelling": spelling}))
    assert said(pack, "máka") == "ˈma ha"
    assert corrected_words(candidates("máka mána maka", pack), pack, Lexicon()) == ["máka"]
