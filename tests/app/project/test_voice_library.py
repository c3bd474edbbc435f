import pytest

from voicewright.errors import VoicewrightError
from voicewright.formats.voice_folder import VoiceReport
from voicewright.project.voices import Voices


def add(voices, **fields):
    report = VoiceReport(**{"backend": "builtin", "created": "", "sample_rate": 16000, **fields})
    return voices.add(report, lambda folder: None).name


def test_a_number_is_never_used_again(tmp_path):
    voices = Voices(tmp_path)
    add(voices), add(voices), add(voices, source="hers.zip")
    voices.rename("2", "Best")
    assert [voices.delete(name) for name in ("best", "1", "imported-1")] == [
        "voice-2",
        "voice-1",
        "imported-1",
    ]
    assert (add(voices), add(voices, source="his.zip")) == ("voice-3", "imported-2")
    assert [(voice.name, voice.title) for voice in voices.all()] == [("voice-3", "")]


def test_a_voice_that_lost_to_its_draft_speaks_only_by_name_while_the_draft_is_there(tmp_path):
    voices = Voices(tmp_path)
    add(voices)
    add(voices, backend="neural", draft=add(voices), passed_over=True)
    assert (voices.find().name, voices.find("3").name) == ("voice-2", "voice-3")
    voices.delete("2")
    assert voices.find().name == "voice-3"


def test_titles_are_any_text_but_never_ambiguous(tmp_path):
    voices = Voices(tmp_path)
    add(voices), add(voices)
    assert voices.rename("1", " ../پہلی\n آواز ").title == "../پہلی آواز"
    assert (voices.find("../پہلی آواز").name, voices.find().name) == ("voice-1", "voice-2")
    for taken in ("../پہلی آواز", "1", "Voice-9"):
        with pytest.raises(VoicewrightError, match="another title"):
            voices.rename("2", taken)
    with pytest.raises(VoicewrightError, match="no voice"):
        voices.delete("")
    assert voices.rename("1", "").caption == "voice-1"
