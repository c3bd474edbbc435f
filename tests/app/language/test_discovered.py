import pytest

from voicewright.language.discovered import pronouncer_for
from voicewright.language.front_end import FrontEnd
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import parse_pack
from voicewright.language.pack_files import PackError
from voicewright.language.pronouncer import PronunciationSource
from voicewright.language.scripts.unknown import is_mostly_latin, spelling_units
from voicewright.workflow.language.phonetize import line_phones

HEARD = {"мама": "m aa m aa", "папа": "p aa p aa", "там": "t aa m", "2": "d v aa", "5": "p aa t"}


@pytest.fixture
def reader(tmp_path):
    def make(heard=HEARD, own=(), keys="", latin="english"):
        pack = parse_pack("discover", f'{keys}\n[spelling]\nlatin = "{latin}"')
        lexicons = Lexicon(own), Lexicon(heard.items())
        return FrontEnd(pronouncer_for(pack, *lexicons, models=tmp_path))

    return make


def said(front_end, text):
    return " ".join(line_phones(front_end, text, ipa=False)[0])


def test_words_come_from_the_user_the_recordings_english_or_a_guess(reader, tmp_path):
    front_end = reader(own=[("папа", "b aa b aa")])
    text = "Мама Папа fitness мат"
    sources = [word.source for word in front_end.read(text).words]
    assert sources == [
        PronunciationSource.DISCOVERED,
        PronunciationSource.USER,
        PronunciationSource.LEXICON,
        PronunciationSource.GUESS,
    ]
    assert said(front_end, text) == "m aa m aa b aa b aa f ih t n ax s m aa t"
    # The correction teaches the guesses, and what it replaced does not.
    assert said(front_end, "пам") == "b aa m"
    front_end.save(tmp_path)
    assert said(FrontEnd.load(tmp_path), text) == said(front_end, text)


def test_latin_letters_may_be_the_languages_own(reader):
    assert said(reader({"mine": "m iy n eh"}, latin="own"), "mine") == "m iy n eh"
    assert is_mostly_latin(["Habari za asubuhi"]) and not is_mostly_latin(["उनका fitness लिया"])


def test_a_word_is_not_taken_for_one_without_its_accent(reader):
    front_end = reader({"ma": "m aa", "tá": "t ey", "ká": "k ey", "ta": "t aa"}, latin="own")
    assert front_end.read("má").words[0].source is PronunciationSource.GUESS


def test_numbers_that_were_not_heard_are_read_by_their_digits(reader):
    assert said(reader(), "٢ 52") == "d v aa p aa t d v aa"
    assert reader().read("57").unreadable == ("57",)
    assert said(reader(keys='[numbers]\nwords = { 7 = "там" }'), "7") == "t aa m"


def test_one_unheard_letter_does_not_silence_a_word(reader):
    assert said(reader(), "мать") == "m aa t"
    assert reader().read("щель").unreadable == ("щель",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("我们は学生です。", ["我", "们", "は", "学", "生", "です"]),
        ("ฉัน\u200bกินข้าว แล้ว", ["ฉัน", "กินข้าว", "แล้ว"]),
        ("ሰላም፡ዓለም።", ["ሰላም", "ዓለም"]),
        ("\ue010\ue011 \ue012", ["\ue010\ue011", "\ue012"]),
        ("ก" * 130, ["ก" * 60, "ก" * 60, "ก" * 10]),
    ],
)
def test_scripts_without_spaces_are_cut_into_words(reader, text, words):
    reading = reader(dict.fromkeys(words, "aa")).read(text)
    assert [word.text for word in reading.words] == words and not reading.unreadable


def test_a_letter_has_room_for_all_that_it_may_stand_for():
    assert [len(spelling_units(word)) for word in ("한", "é", "कम", "കൊ", "كتب", "想")] == [
        3,
        2,
        4,
        2,
        6,
        2,
    ]


def test_syllables_are_open(reader):
    front_end = reader({"астрам": "aa s t r aa m"})
    (word,) = next(front_end.sentences(front_end.read("астрам"))).words
    assert [syllable.phones for syllable in word.syllables] == [("aa",), ("s", "t", "r", "aa", "m")]


def test_pauses_go_at_punctuation_and_beside_the_listed_words(reader):
    front_end = reader(keys='pause_before = ["там"]\npause_after = ["папа"]')
    assert said(front_end, "Там 2 там папа там, 5 папа") == (
        "t aa m d v aa pau t aa m p aa p aa pau t aa m pau p aa t p aa p aa"
    )


def test_another_pack_cannot_be_discovered():
    with pytest.raises(PackError, match="phones of “discover”"):
        parse_pack("hi", '[spelling]\nscript = "discover"')
