import numpy as np
import pytest

from voicewright.errors import FileError
from voicewright.language.alphabets import alphabet, with_symbols
from voicewright.language.front_end import FrontEnd
from voicewright.language.ipa import features_of
from voicewright.language.letter_to_sound.model import LetterToSound
from voicewright.language.letter_to_sound.ngrams import Ngrams
from voicewright.language.lexicon import Lexicon, shipped_lexicon
from voicewright.language.pack import load_pack, parse_pack, shipped_packs
from voicewright.language.pack_files import PackError
from voicewright.language.pronouncer import Pronouncer


@pytest.mark.parametrize(
    ("ipa", "has", "lacks"),
    [
        ("t̪ʰ", "plosive dental voiceless aspirated coronal", "alveolar"),
        ("d͡ʒ", "affricate voiced sibilant stop", "fricative plosive"),
        ("ũː", "vowel high back rounded nasalised long", "nasal"),
        ("aɪ", "diphthong low ends-front", "high"),
        ("n̩", "nasal syllabic sonorant", "vowel"),
    ],
)
def test_features_of_ipa(ipa, has, lacks):
    assert set(has.split()) <= features_of(ipa) and not set(lacks.split()) & features_of(ipa)


def test_every_shipped_symbol_has_features():
    symbols = [ipa for name in ("arpabet", "cisampa", "indic") for ipa in alphabet(name).values()]
    symbols += [phone.ipa for code in shipped_packs() for phone in load_pack(code).phones.values()]
    assert [ipa for ipa in symbols if not features_of(ipa)] == []


@pytest.mark.parametrize(
    ("symbols", "phone", "feature"),
    [
        ("aa iy dx th tcl hh", "th", "fricative"),
        ("aa ii dx th nj c", "th", "aspirated"),
        ("A_A T_S Y", "Y", "glottal"),
        ("ʃ y aː", "y", "vowel"),
        ("AH0 EY1 K", "EY1", "stressed"),
    ],
)
def test_an_open_phone_set_recognises_its_alphabet(symbols, phone, feature):
    pack = with_symbols(load_pack("phones"), [*symbols.split(), "SIL", "SIL", "sp"])
    assert set(pack.phones) == set(symbols.split()) and pack.pause == "SIL"
    assert feature in pack.phone_set.phones[phone].features


def test_a_file_adds_to_a_shipped_pack(tmp_path):
    (tmp_path / "p.toml").write_text('[phones]\nx = "x"\n', encoding="utf-8")
    phones = load_pack("en", tmp_path / "p.toml").phone_set.phones
    assert "velar" in phones["x"].features and "aa" in phones


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name = ", "not valid TOML"),
        ('[syllables]\nstress = "loud"', "syllables.stress"),
        ('[letter_names]\na = "qq"', "“qq” is not a phone"),
        ("rewrites = [{ pattern = '(', to = '' }]", "no valid rule"),
        ("colour = 1", "colour: This key is not permitted"),
    ],
)
def test_a_faulty_pack_is_explained(tmp_path, content, cause):
    (tmp_path / "p.toml").write_text(content, encoding="utf-8")
    with pytest.raises(FileError, match=cause):
        load_pack("en", tmp_path / "p.toml")


def test_ngram_probabilities_sum_to_one_after_any_history():
    random = np.random.default_rng(0)
    model = Ngrams(np.append(random.integers(0, 5, 400), 0), order=4)
    history = model.start()
    for token in [1, 2, 2, 4, 3, 1]:
        scores, following = model.step(np.tile(history, (5, 1)), np.arange(5))
        assert np.exp(scores).sum() == pytest.approx(1)
        history = following[token]


def test_letter_to_sound_generalises_to_words_held_out():
    entries = [(w, [s.rstrip("012") for s in p.split()]) for w, p in shipped_lexicon("cmudict")]
    held_out = entries[5::400]
    words = {word for word, _ in held_out}
    trained = LetterToSound.train([entry for entry in entries[::4] if entry[0] not in words])
    model = LetterToSound.from_bytes(trained.to_bytes())
    right = [
        list(model.guesses(w)[0].symbols) == phones for w, phones in held_out if model.knows(w)
    ]
    assert len(right) > 300 and np.mean(right) > 0.5


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ("rewrites = [{ pattern = '(a{999}){999}', to = '' }]", "counted repeats"),
        ("rewrites = [{ pattern = '(a|aa)+$(?<!b)', to = '' }]", "takes too long"),
        ("rewrites = [" + "{ pattern = 'a', to = 'aa' }," * 30 + "]", "far too long"),
        ("[spelling]\nrules = [" + "'a > a a'," * 30 + "]", "far too long"),
    ],
)
def test_a_pack_cannot_take_all_time_or_memory(keys, problem, tmp_path, monkeypatch):
    monkeypatch.setattr("voicewright.language.normalise.TIMEOUT_S", 0.05)
    with pytest.raises(PackError, match=problem):
        pack = parse_pack("letters", keys)
        FrontEnd(Pronouncer(pack, Lexicon(), Lexicon(), models=tmp_path)).read("a" * 60 + "b")
