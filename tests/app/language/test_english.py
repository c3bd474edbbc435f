import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from voicewright.language.contexts import full_context_labels
from voicewright.language.front_end import FrontEnd
from voicewright.language.pronouncer import PronunciationSource
from voicewright.language.utterance import Tone


def first_sentence(front_end, text):
    return next(front_end.sentences(front_end.read(text)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("105 and 1,200,034", "one hundred five and one million two hundred thousand thirty four"),
        ("In 1908, the 22nd", "in nineteen oh eight the twenty second"),
        ("-3.05 or .5", "minus three point zero five or point five"),
        ("007 5551234", "zero zero seven five five five one two three four"),
        ("$1 $2.50 $0.05", "one dollar two dollars and fifty cents five cents"),
        ("$1500 £2 million", "one thousand five hundred dollars two million pounds"),
        ("40% & #7", "forty percent and number seven"),
        ("at 9:05pm or 10:00", "at nine oh five p. m. or ten o'clock"),
        ("the 1980s", "the nineteen eighties"),
        ("Dr. Lee, St. John St.", "doctor lee saint john street"),
        ("well-known “don’t” ﬁt", "well known don't fit"),
        ("۴۲ १०", "forty two ten"),
    ],
)
def test_normalisation(english, text, words):
    reading = english.read(text)
    assert " ".join(word.text.lower() for word in reading.words) == words
    assert not reading.unreadable and not reading.guessed


@pytest.mark.parametrize(
    ("word", "syllables"),
    [
        ("banana", "b ax 0|n ae 1|n ax 0"),
        ("extra", "eh k 1|s t r ax 0"),
        ("singer", "s ih ng 1|er 0"),
        ("'em", "ax m 0"),
        ("'cat'", "k ae t 1"),
        ("café", "k ax 0|f ey 1"),
        ("giraffe's", "jh er 0|ae f s 1"),
        ("XKC", "eh k 1|s k ey 1|s iy 1"),
    ],
)
def test_syllables_and_stress(english, word, syllables):
    said = first_sentence(english, word).words[0].syllables
    found = "|".join(f"{' '.join(s.phones)} {s.stress}" for s in said)
    assert found == syllables


@pytest.mark.parametrize(
    ("word", "phones"),
    [("blicket", "b l ih k"), ("snarfing", "s n aa r f ih ng"), ("splake", "s p l ey k")],
)
def test_an_unknown_word_is_guessed_and_marked(english, word, phones):
    assert english.read(word).words[0].source is PronunciationSource.GUESS
    assert " ".join(first_sentence(english, word).words[0].phones).startswith(phones)


def test_phrases_and_tones(english):
    reading = english.read("Mr. J. Smith left, sadly. Is it so؟ Why?")
    tones = [[p[-1].tone for p in said.phrases()] for said in english.sentences(reading)]
    assert tones == [[Tone.GOING_ON, Tone.FALL], [Tone.RISE], [Tone.FALL]]


def test_what_cannot_be_read_is_pointed_out(english):
    assert english.read("see اردو ☺ now").unreadable == ("اردو", "☺")


def test_the_speakers_habit_holds_inside_a_phrase_and_survives_saving(english, tmp_path):
    FrontEnd(english.pronouncer, {"to": "t ax"}).save(tmp_path)
    words = first_sentence(FrontEnd.load(tmp_path), "to go to").words
    assert (words[0].phones, words[2].phones) == (("t", "ax"), ("t", "uw"))


def test_typed_phones_make_words_and_phrases(english):
    (said,) = english.from_phones("pau HH AH0 L OW1|w er l d pau pau y eh s")
    assert said.phones("pau") == "pau hh ax l ow w er l d pau y eh s pau".split()
    assert [[s.stress for s in word.syllables] for word in said.words] == [[0, 1], [1], [1]]


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text(max_size=20) | st.text("aAs'.,-$%:0159 th", max_size=14))
def test_any_text_gives_a_label_for_each_phone(english, text):
    for said in english.sentences(english.read(text)):
        assert len(full_context_labels(said, english.pack)) == len(said.phones("pau")) > 2
