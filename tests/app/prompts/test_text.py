"""From a paragraph to sentences, units, words and nonsense prompts."""

from collections import Counter
from dataclasses import replace

import pytest

from voicewright.errors import VoicewrightError
from voicewright.project.project import Project
from voicewright.prompts import arabic
from voicewright.prompts.sentences import spelled_out, split
from voicewright.prompts.spoken import Phonetiser
from voicewright.prompts.templates import default_templates, expand
from voicewright.prompts.units import UnitKind, Units
from voicewright.prompts.words import isolated_words
from voicewright.workflow.state.front_end import front_end_of


def phonetiser(code, folder):
    with Project.create(folder, code) as project:
        return Phonetiser(front_end_of(project))


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. Ray met J. Smith at 3.30 today.", '"Why?" she asked.', "So did I.", "Nobody knew"],
        ["یہ کتاب ہے۔", "تم کہاں ہو؟", "گھر آؤ۔"],
        ["यह घर है।", "तुम कहाँ हो?", "यहाँ आओ॥"],
        ["ሰላም ነው።", "እንዴት ነህ፧"],
    ],
)
def test_sentences_end_at_their_script_s_own_marks(english, sentences):
    assert list(split(" ".join(sentences), english.pack)) == sentences


def test_a_long_sentence_is_cut_at_a_comma(english):
    clause = " ".join(["word"] * 15)
    assert list(split(f"Well, {clause}, {clause}.", english.pack)) == [
        f"Well, {clause},",
        f"{clause}.",
    ]


def test_text_with_no_punctuation_is_cut_between_words(english):
    assert [text.count("word") for text in split("word " * 120, english.pack)] == [30] * 4


def test_numbers_are_written_as_they_will_be_aligned(english):
    assert spelled_out("Mr. Lee has 21 cats.", english)[0] == "Mister Lee has twenty one cats."


def test_units(english):
    spoken = Phonetiser(english)("Happy, cat.")

    def found(kind, stress=False):
        return ["-".join(unit) for unit in Units(english.pack, kind, stress).of(spoken)]

    assert found(UnitKind.PHONE, True) == "hh ˈae p iy k ˈae t".split()
    assert found(UnitKind.DIPHONE) == "pau-hh hh-ae ae-p p-iy iy-pau pau-k k-ae ae-t t-pau".split()
    assert found(UnitKind.TRIPHONE)[3:5] == ["p-iy-pau", "pau-k-ae"]
    assert found(UnitKind.SYLLABLE) == ["hh-ae", "p-iy", "k-ae-t"]
    with pytest.raises(VoicewrightError, match="Choose diphones"):
        Units(english.pack, UnitKind.ARABIC)


def test_the_arabic_inventory_has_the_thesis_s_counts():
    units = arabic.inventory("sil")
    kinds = Counter(
        "pause" if b == "sil" else "half" if a[0] in "aAiu" else "short" for a, b in units
    )
    assert kinds == {"short": 532, "half": 163, "pause": 56}
    found = arabic.diphones("sil q A l b u0 b a y t i0 E i0 m aa d sil".split(), "sil")
    expected = "q-A A-l b-u b-ay a-y t-i E-i m-aa a-d d-sil"
    assert ["-".join(unit) for unit in found] == expected.split()


def test_the_arabic_templates_cover_the_short_syllables(tmp_path):
    say = phonetiser("ar", tmp_path)
    prompts = expand(default_templates("ar", say.front_end, []))
    assert len(prompts) == 896 and all(say(text).readable for text in prompts)
    counts = Units(say.front_end.pack, UnitKind.ARABIC).counts(map(say, prompts))
    short = [u for u in arabic.inventory("sil") if u[1][0] in "aAiu"]
    assert sum(counts[unit] >= 3 for unit in short) > 0.95 * len(short)


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("ur", ""),
        ("hi", "किसान खेत में काम करता है"),
        ("ta", "அவன் வீட்டுக்கு வந்தான்"),
        ("letters", "moja mbili"),
    ],
)
def test_every_language_has_templates_that_it_can_read(code, text, tmp_path):
    say = phonetiser(code, tmp_path)
    prompts = expand(default_templates(code, say.front_end, [text]))
    assert len(prompts) > 8 and all(say(prompt).readable for prompt in prompts)


@pytest.mark.parametrize(
    ("templates", "message"),
    [
        ("c = a b\n{c}{v}", "Line 2.*Nothing fills {v}"),
        ("c = a b\n\n{c", "Line 3.*brace"),
        ("c = a b", "no frame"),
        ("".join(f"{n} = {' x' * 30}\n" for n in "abc") + "{a}{b}{c}", "over 20000"),
    ],
)
def test_a_faulty_template_is_named(templates, message):
    with pytest.raises(VoicewrightError, match=message):
        expand(templates)


def test_isolated_words_are_common_and_cover_the_phones(english):
    texts = ["the cat at the tack"] * 3 + ["The zoo"]
    assert isolated_words(texts, 3, Phonetiser(english)) == ["the", "cat", "zoo"]


def test_a_word_has_the_speakers_usual_pronunciation_if_that_is_known(english):
    def was(front_end):
        return Phonetiser(front_end)("Was it?").syllables[1].phones

    assert was(english) == ("w", "aa", "z")
    assert was(replace(english, habits={"was": "w ax z"})) == ("w", "ax", "z")
