import numpy as np
import pytest

from support.speech import NEW_SENTENCES, recognise
from voicewright.errors import VoicewrightError
from voicewright.language.front_end import FrontEnd
from voicewright.language.pronouncer import PronunciationSource
from voicewright.project.project import Project
from voicewright.workflow.synthesis.speech import ProsodyControls, Speech
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright_backends.signal.pitch import ANY_SPEAKER, track_f0


@pytest.fixture(scope="module")
def synthesiser(built_folder):
    with Project(built_folder) as project:
        return Synthesiser(project.voices.find())


def pitch_hz(speech):
    f0_hz = track_f0(speech.samples, speech.sample_rate, ANY_SPEAKER, frame_shift_ms=10)
    return np.median(f0_hz[f0_hz > 0])


def test_speed_pitch_and_volume_each_change_only_their_own(synthesiser):
    text = NEW_SENTENCES[2]
    usual = synthesiser.say(text)
    slow, low, quiet, loud = (
        synthesiser.say(text, prosody=manner)
        for manner in (
            ProsodyControls(0.8),
            ProsodyControls(1, -5),
            ProsodyControls(1, 0, -20),
            ProsodyControls(1, 0, 12),
        )
    )
    assert slow.duration_s == pytest.approx(usual.duration_s / 0.8, abs=0.01)
    assert pitch_hz(slow) == pytest.approx(pitch_hz(usual), rel=0.04)
    assert low.phones == usual.phones
    assert pitch_hz(low) == pytest.approx(0.749 * pitch_hz(usual), rel=0.04)
    assert recognise(low.samples, low.sample_rate, NEW_SENTENCES) == text
    assert np.allclose(quiet.samples, usual.samples / 10)
    assert np.abs(loud.samples).max() < 1 and loud.samples.std() > 3 * usual.samples.std()
    with pytest.raises(VoicewrightError, match=r"speed must be from 0\.25 to 4"):
        ProsodyControls(float("nan"))


def test_speech_that_comes_in_parts_is_the_same_speech(synthesiser):
    text = (
        f"Dr. Smith said that {NEW_SENTENCES[5]}. "
        + "No. 5, is it?           " * 9
        + "Blicket اردو"
    )
    whole, parts = synthesiser.say(text), list(synthesiser.chunks(text))
    joined = Speech.concatenate(parts)
    assert parts[0].duration_s < 1 < parts[0].phones[-1].end_s
    assert np.allclose(joined.samples, whole.samples, atol=1e-4)
    assert (joined.labels, joined.warnings) == (whole.labels, whole.warnings)
    assert np.allclose([word.end_s for word in joined.words], [w.end_s for w in whole.words])
    assert [word.source for word in whole.words[-2:]] == [
        PronunciationSource.LEXICON,
        PronunciationSource.GUESS,
    ]
    assert len(whole.warnings) == 2 and whole.word_of(len(whole.phones) - 2).text == "Blicket"


def test_a_long_text_is_not_read_through_before_its_first_sound(synthesiser, monkeypatch):
    sizes, read = [], FrontEnd.read
    monkeypatch.setattr(
        FrontEnd, "read", lambda self, text: sizes.append(len(text)) or read(self, text)
    )
    assert (
        next(synthesiser.chunks("This is one of very many sentences. " * 5000)).words[0].text
        == "This"
    )
    assert sum(sizes) < 300


def test_sentences_are_parted_by_a_pause_that_follows_the_speed(synthesiser):
    for speed in (1, 2):
        alone, both = (
            synthesiser.say(text, prosody=ProsodyControls(speed)) for text in ("Two.", "One. Two.")
        )
        one, two = both.words
        assert two.start_s - one.end_s == pytest.approx(0.35 / speed, abs=1e-3)
        assert np.array_equal(both.samples[-len(alone.samples) :], alone.samples)
        assert both.duration_s - two.start_s == pytest.approx(
            alone.duration_s - alone.words[0].start_s
        )
