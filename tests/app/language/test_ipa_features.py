"""The features of sounds that IPA writes with several letters."""

import pytest

from voicewright.language.alphabets import with_symbols
from voicewright.language.ipa import describe, features_of
from voicewright.language.pack import load_pack


@pytest.mark.parametrize(
    ("spellings", "features"),
    [
        ("k͡p kp k͜p", "plosive velar bilabial labial dorsal voiceless"),
        ("ɡ͡b gb", "plosive velar bilabial voiced"),
        ("ŋ͡m", "nasal velar bilabial"),
        ("ᵐb mb m͡b", "prenasalised plosive bilabial voiced obstruent"),
        ("ⁿd͡ʒ ndʒ ɲd͡ʒ", "prenasalised affricate postalveolar"),
        ("ᵑɡ͡b ŋmɡb ŋ͡mɡ͡b", "prenasalised plosive velar bilabial"),
        ("ᵑɡʷ ŋɡw", "prenasalised labialised velar"),
        ("kʼ k' k’", "ejective plosive velar"),
        ("t͡sʼ t͡ɬʼ t͡ʃʼ", "ejective affricate"),
        ("ɓ ɗ ʄ", "implosive voiced"),
        ("ƥ ɓ̥", "implosive voiceless"),
        ("ǃ k͡ǃ ǀʰ kǁ", "click voiceless stop"),
        ("ɡ͡ǀ ŋǃ", "click voiced"),
        ("kʷ kw k͡pʷ", "labialised plosive velar"),
        ("ʔj ˀj jˀ", "glottalised"),
        ("ʨ t͡ɕ", "affricate palatal"),
    ],
)
def test_complex_consonants(spellings: str, features: str) -> None:
    for ipa in spellings.split():
        assert {"consonant", *features.split()} <= features_of(ipa), ipa


def test_a_sound_is_named_as_on_the_chart() -> None:
    assert describe("y") == "close front rounded vowel"
    assert describe("tʃʼ") == "ejective voiceless postalveolar affricate"


def test_a_sequence_is_no_sound_and_plain_names_are_not_taken_for_clusters() -> None:
    assert not any(map(features_of, ["ka", "st", "pt", "mn", "kpkpk", "sh", "ch", "th", "ng"]))
    phones = with_symbols(load_pack("phones"), ["k͡p", "mb", "ɛ", "ɔ"]).phones
    assert (phones["k͡p"].ipa, phones["mb"].ipa) == ("k͡p", "")
