"""Signs that are letters, foreign letters, accents, and scripts without spaces."""

from pathlib import Path

import pytest
import tomlkit

from support.reading import front_end, phones
from voicewright.language.alphabets import with_dotless_i, with_letters
from voicewright.language.corrected_readings import candidates, corrected_words
from voicewright.language.front_end import FrontEnd
from voicewright.language.lexicon import Lexicon
from voicewright.language.pack import parse_pack
from voicewright.language.pack_files import PackError
from voicewright.language.pronouncer import Pronouncer
from voicewright.workflow.language.phonetize import line_phones

NEW_LETTERS = "[spelling]\nsplit_syllables = true\n"


def table(more=None, **spelling):
    letters = {x: x for x in "abiklnpst"} | (more or {})
    sounds = {symbol: symbol for value in letters.values() for symbol in value.split()}
    keys = {"script": "table", "letters": letters} | spelling
    return tomlkit.dumps({"name": "Example", "phones": sounds, "spelling": keys})


def reader(pack, entries, models, **options):
    return FrontEnd(Pronouncer(pack, Lexicon(entries), Lexicon(), models=Path(models), **options))


def said(front, text):
    return " ".join(line_phones(front, text, ipa=False)[0])


SIGNS = {"'": "ʔ", "k'": "kʼ", "a:": "aː", "7": "ħ", "kʷ": "kʷ", "-": "h", "a²": "e"}


@pytest.mark.parametrize(
    ("text", "sounds"),
    [
        ("'ala ala’", "ʔ a l a a l a ʔ"),
        ("ak' AK’A", "a kʼ a kʼ a"),
        ("ka:la ka:", "k aː l a k aː"),
        ("kil: la", "k i l pau l a"),
        ("ka7a 7a a7.", "k a ħ a ħ a a ħ"),
        ("a''a", "a ʔ ʔ a"),
        ("kʷa la²", "kʷ a l e"),
        ("a-a - a", "a h a pau a"),
    ],
)
def test_a_mapped_sign_is_a_letter_anywhere_in_a_word(text, sounds):
    assert phones("", text, table(SIGNS)) == sounds


def test_a_digit_that_is_a_letter_still_writes_numbers():
    assert front_end("", table(SIGNS)).read("7 1970 17ta").unreadable == ("7", "1970", "17")


def test_an_apostrophe_is_a_letter_only_where_the_table_has_it():
    for key in ("n'", "n’", "nʼ"):
        assert phones("", "'n'a lan' ab'", table({key: "ŋ"})) == "ŋ a l a ŋ a b"
    assert phones("letters", "ng'a", """[spelling.letters]\n"ng'" = "ŋ"\n""") == "ŋ a"


def test_letters_keeps_apostrophes_but_not_quotation_marks():
    assert phones("letters", "a’a 'ala ala' k'a") == "a ʔ a ʔ a l a a l a ʔ k ʔ a"
    assert phones("letters", "‘ma la’ 'ka ba!'") == "m a l a k a b a"


@pytest.mark.parametrize("marks", ["' '", "‘ ’", "’ ’", "‚ ‘", "` '", "`` ''", "'' ''"])
@pytest.mark.parametrize(
    ("text", "sounds"),
    [
        ("k'a {}ma{}", "k ʔ a m a"),
        ("a {}ma k'a{} la", "a m a k ʔ a l a"),
        ("'a k'a, {}Ma la.{}", "ʔ a k ʔ a pau m a l a"),
    ],
)
def test_a_pair_of_quotation_marks_has_no_sound(marks, text, sounds):
    assert phones("letters", text.format(*marks.split())) == sounds


def test_one_row_of_the_table_settles_what_an_apostrophe_is():
    row = """[spelling.letters]\n"'" = "{}"\n"""
    assert phones("letters", "m' o l’a", row.format("")) == "m o l a"
    assert phones("letters", "'ala'", row.format("ʔ")) == "ʔ a l a ʔ"


def test_a_voice_that_never_heard_an_apostrophe_adds_no_sound_for_it(tmp_path):
    pack = with_letters(parse_pack("letters", ""), ["tal"])
    assert said(reader(pack, [], tmp_path, only_listed_phones=True), "l'a") == "l a"


@pytest.mark.parametrize(
    ("code", "keys", "word", "sounds"),
    [
        ("", table(), "Qatal", "k a t a l"),
        ("", table(), "taxi", "t a k s i"),
        ("", table(), "Łaña", "l a n a"),
        ("", table(), "lаnа", "l a n a"),
        ("", table({"sh": "t͡ʃ"}), "chan", "t͡ʃ a n"),
        ("hi", "", "कмल", "k a m a l"),
    ],
)
def test_a_word_with_a_foreign_letter_is_said_as_a_guess(code, keys, word, sounds):
    assert phones(code, word, keys) == sounds
    assert front_end(code, keys).read(word).guessed == [word]


@pytest.mark.parametrize(
    ("code", "text", "is_corrected"),
    [
        ("ur", "کوئی نتائج", False),
        ("ur", "پښتو", True),
        ("en", "a café's 'menu'", False),
        ("en", "Łódź", True),
        ("letters", "ba 3\u0300", True),
    ],
)
def test_only_a_text_that_the_first_release_misread_counts_as_corrected(code, text, is_corrected):
    pack = parse_pack(code, "")
    assert bool(corrected_words(candidates(text, pack), pack, Lexicon())) == is_corrected


def test_a_word_in_another_script_is_reported():
    assert front_end("", table()).read("ala 北京").unreadable == ("北京",)


def test_an_entry_does_not_take_over_a_word_with_an_accent_or_an_apostrophe(tmp_path):
    pack = parse_pack("", table({"à": "a a", "'": "ʔ"}))
    assert said(reader(pack, [("ba", "p i")], tmp_path), "ba bà 'ba") == "p i b a a ʔ b a"


def test_without_spelling_rules_the_unaccented_entry_is_only_a_guess(tmp_path):
    pack = parse_pack("phones", '[phones]\nb = "b"\na = "a"')
    assert reader(pack, [("ba", "b a")], tmp_path).read("ba bà").guessed == ["bà"]


def test_capital_i_is_dotless_only_in_a_text_that_is_written_so(tmp_path):
    def read(text):
        return said(reader(with_dotless_i(parse_pack("letters", ""), text), [], tmp_path), "IŞİK")

    assert read("IŞIK ışık iki") == "ı ş i k"
    assert read("Ili Yıldız " + "hili ni jina " * 9) == "i ş i k"


def test_new_projects_of_letters_say_syllables_in_order():
    assert phones("letters", "ሰላም", NEW_LETTERS) == "ስ ə ል a ም"
    assert phones("letters", "ไป", NEW_LETTERS) == "ป ไ"
    assert phones("letters", "ሰላም ไป") == "ሰ ላ ም ไ ป"


def test_each_script_has_its_punctuation():
    reading = front_end("letters").read("ሀ፤ ለ፧ መ፡ሰ፡፡ በ")
    tones = [word.tone and word.tone.name for word in reading.words]
    assert tones == ["GOING_ON", "RISE", None, "FALL", "FALL"]
    assert not reading.unreadable


def test_a_script_without_spaces_is_split_by_the_lexicon_and_zero_width_spaces(tmp_path):
    listed = [(word, "a") for word in ("ตา", "ตาก", "กลม", "ลม", "มาก", "น้ำ", "ก")]
    front = reader(parse_pack("letters", NEW_LETTERS), listed, tmp_path)

    def split(text):
        return " ".join(token.text for token in front.tokens(text))

    assert split("ตากลมมาก") == "ตาก ลม มาก"
    assert split("ดื่มน้ำเย็น") == "ดื่ม น้ำ เย็น"
    assert split("เกาะ") == "เกาะ"
    assert split("ไป\u200bไหน") == "ไป ไหน"


def test_rules_before_and_after_the_table():
    before, after = ["::front:: = i", "k -> s / _ (::front::)"], ["s -> t / #_", "n -> 0 / a _ #"]
    assert phones("", "Kikan", table(before=before, after=after)) == "t i k a"
    for rule in ("k > s", "(k -> s / _", "::none:: -> s / _", "k{999}{999} -> s / _"):
        with pytest.raises(PackError, match="cannot be used"):
            parse_pack("", table(before=[rule]))
