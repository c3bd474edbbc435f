import pytest

from support.folding import word_error
from support.needs import shared_data
from support.reading import front_end, phones, words
from voicewright.language.pack import load_pack
from voicewright.language.questions import context_questions
from voicewright.language.utterance import Tone

CODES = "hi mr bn ta te ml gu as raj".split()
COMMON = "[spelling]\nlanguage_rules = false"


@pytest.mark.parametrize(
    ("code", "word", "said"),
    [
        ("hi", "कमल कमला समझना", "k a m a l k a m l aa s a m a jh n aa"),
        ("hi", "अंक पंडित संभव हूँ", "a ng k p a nx dx i t s a m bh a w h uu mq"),
        ("hi", "ज़रा बड़ा ज्ञान मित्र", "z a r aa b a dxq aa g y aa n m i t r a"),
        ("raj", "काळजो", "k aa lx j oo"),
        ("mr", "चमचा चित्र", "cx a m cx aa c i t r a"),
        ("gu", "કમળ હું", "k a m a lx h u mq"),
        ("bn", "কলম কবি বিশ্ব", "k ax l oo m k oo b i b i sh sh oo"),
        ("as", "অসম চাহ", "ax khq ax m s aa h"),
        ("ta", "பக்கம் பகல் தங்கை பஞ்சு", "p a k k a m p a g a l t a ng g ai p a nj j u"),
        ("te", "అందం పంట", "a n d a m p a nx tx a"),
        ("ml", "അവൻ അവന് കാട്", "a w a nd a w a nd eu k aa dx eu"),
    ],
)
def test_each_languages_rules(code, word, said):
    assert phones(code, word) == said


def test_without_language_rules_every_script_parses_alike():
    written = dict(zip(CODES, "कमल कमल কমল கமல కమల കമല કમલ কমল कमल".split(), strict=True))
    assert {phones(code, word, COMMON) for code, word in written.items()} == {"k a m a l a"}
    assert phones("ta", "பகல்", COMMON) == "p a k a l"
    assert phones("te", "ಕಮಲ କମଲ", COMMON) == "k a m a l a k a m a l a"


def test_one_question_set_serves_all():
    first, *others = (context_questions(load_pack(code)) for code in CODES)
    assert all(questions == first for questions in others)


@pytest.mark.parametrize(
    ("code", "typed", "standard"),
    [
        ("hi", "\u095bरा ल\u095cका", "ज\u093cरा लड\u093cका"),
        ("hi", "क्\u200dषमा क्\u200cया", "क्षमा क्या"),
        ("bn", "বা\u09dcি হঠাত্\u200d", "বাড\u09bcি হঠাৎ"),
        ("ml", "അവന്\u200d അവള്\u200d അവര്\u200d കാല്\u200d കണ്\u200d", "അവൻ അവൾ അവർ കാൽ കൺ"),
        ("ml", "എൻറെ എൻ്റെ എന്\u200dറെ അതു്\u200c", "എന്റെ എന്റെ എന്റെ അത്"),
        ("ta", "க\u0bc6\u0bbeடு ௪௨", "கொடு 42"),
        ("te", "౧౦౫", "105"),
    ],
)
def test_spelling_variants(code, typed, standard):
    assert phones(code, typed) == phones(code, standard) != ""


def test_numbers_signs_and_dandas():
    assert words("hi", "डॉ. ₹१,२५,००० २.५%") == "डॉक्टर एक लाख पच्चीस हज़ार रुपये दो दशमलव पाँच प्रतिशत"
    assert words("ml", "5-ാം") == "അഞ്ചാം" and words("as", "যাওঁ৷ আহা|") == "যাওঁ আহা"
    assert words("hi", "5,00,00,00,000") == "पाँच सौ करोड़"
    assert [word.tone for word in front_end("hi").read("आओ। जाओ॥").words] == [Tone.FALL] * 2


@pytest.mark.parametrize("code", CODES)
def test_every_number_and_sign_can_be_said(code):
    pack = load_pack(code)
    numbers = [*range(101), *range(101, 200_000, 3571), "-1.5"]
    text = " ".join([*map(str, numbers), *pack.symbols, *pack.abbreviations, pack.example])
    reading = front_end(code).read(text)
    assert not reading.unreadable and not reading.guessed


def test_text_in_the_common_labels():
    assert phones("hi", "n a m a s t ee | bh aa r a t") == "n a m a s t ee bh aa r a t"
    assert phones("ta", "wanxakkam, tamizh") == "w a nx a k k a m sil t a m i zh"
    assert phones("hi", "man", '[spelling]\nlatin = "phones"') == "m a n"


def test_english_words_get_the_nearest_phones():
    assert phones("hi", "यह table है") == "y a h tx ee b a l h ei"
    assert phones("ml", "busൽ") == "b a s l"
    assert phones("hi", "good man") == "g u dx m ae n"
    assert front_end("hi").read("यह blicket ☃").guessed == ["blicket"]
    assert front_end("hi").read("यह اردو ☃").unreadable == ("اردو", "☃")


@pytest.mark.parametrize("code", ["hi", "ta", "te"])
def test_word_error_against_wiktionary(code):
    assert word_error(code, shared_data(f"lexicons/{code}-test.tsv")) < 10
