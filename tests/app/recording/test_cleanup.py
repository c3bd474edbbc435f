import numpy as np
import pytest
import scipy.signal
import soundfile

from support.booth import RATE, sample_sentences
from support.speech import buzz, write_list
from voicewright.formats.tiers import Interval, Tier
from voicewright.project.edits import Edit
from voicewright.project.project import Project
from voicewright.recording.activity import VoiceActivity
from voicewright.recording.cleanup import CleanupSettings, plan_timing
from voicewright.workflow.recording.cleanup import phone_count

ALL_STEPS = "--edges", 0.2, "--pauses", 0.3, "--loudness", -24, "--compress", "--even-speed"


def hiss(count, level_db):
    return np.random.default_rng(0).normal(0, 10 ** (level_db / 20), count)


@pytest.fixture
def takes(cli, empty, tmp_path):
    """Import takes of two sentences each, at several levels, with long silences; return them."""
    (tmp_path / "audio").mkdir()
    sentences, texts = list(sample_sentences(8).items()), {}
    for n, ((first, a), (second, b)) in enumerate(
        zip(sentences[::2], sentences[1::2], strict=True)
    ):
        sound = np.concatenate([np.zeros(RATE), a, np.zeros(2 * RATE), b, np.zeros(RATE)]) / (n + 1)
        soundfile.write(tmp_path / "audio" / f"{n}.wav", sound + hiss(len(sound), -75), RATE)
        texts[n] = f"{first} {second}"
    write_list(tmp_path / "text.txt", texts)
    cli("import", empty, tmp_path / "audio", "--text", tmp_path / "text.txt")
    return chosen(empty)


def chosen(folder):
    with Project(folder) as project:
        return [prompt.take for prompt in project.corpus.prompts()]


def speeds(folder):
    with Project(folder) as project:
        return [
            phone_count(project, p.text) / VoiceActivity.of(p.take.samples(), RATE).speaking_s
            for p in project.corpus.prompts()
        ]


def test_clean_up_changes_the_sound_and_never_the_file(cli, empty, takes):
    files, uneven = [take.path.read_bytes() for take in takes], np.std(speeds(empty))
    assert "4 takes" in cli("clean", empty, *ALL_STEPS).out
    for before, after in zip(takes, chosen(empty), strict=True):
        found = VoiceActivity.of(after.samples(), RATE)
        assert after.key != before.key
        assert found.duration_s == pytest.approx(after.facts.duration_s, abs=1e-4)
        assert found.speech_db == pytest.approx(-24, abs=0.6)
        assert (
            0.15 < found.spoken[0][0] < 0.3 and 0.15 < found.duration_s - found.spoken[-1][1] < 0.3
        )
        assert found.duration_s < before.facts.duration_s - 2.5
    assert np.std(speeds(empty)) < 0.5 * uneven
    assert [take.path.read_bytes() for take in takes] == files
    cli("clean", empty)
    assert chosen(empty) == takes


def test_a_person_s_boundaries_stay_on_their_sounds(cli, empty, takes, tmp_path):
    def mark_the_peak(take):
        peak_s, end_s = np.argmax(np.abs(take.samples())) / RATE, take.facts.duration_s
        tier = Tier("phones", (Interval(0, peak_s, "pau"), Interval(peak_s, end_s, "aa")))
        with Project(empty) as project:
            project.annotations.put(take.id, "a linguist", [tier], checked=True)

    def assert_marks_hold(*numbers):
        with Project(empty) as project:
            for take in (chosen(empty)[number] for number in numbers):
                mark = project.annotations.tiers(take.id, "a linguist")[0].intervals[1]
                peak_s = np.argmax(np.abs(take.samples())) / RATE
                assert mark[:2] == pytest.approx((peak_s, take.facts.duration_s), abs=1e-3)

    mark_the_peak(takes[0])
    assert "labels (1): 0" in cli("clean", empty, "--edges", 0.2, "--pauses", 0.3).out
    mark_the_peak(chosen(empty)[1])
    cli("clean", empty, "--edges", 0.5, "--loudness", -30)
    assert_marks_hold(0, 1)
    cleaned, again = (
        chosen(empty),
        ("import", empty, tmp_path / "audio", "--text", tmp_path / "text.txt"),
    )
    cli(*again)
    assert chosen(empty) == cleaned
    (tmp_path / "1.lab").write_text("pau\naa\n", encoding="utf-8")
    cli(*again, "--labels", tmp_path / "1.lab")
    assert chosen(empty)[1].facts == takes[1].facts != cleaned[1].facts
    assert_marks_hold(0, 1)


def test_a_weak_final_fricative_is_never_cut():
    high_pass = scipy.signal.butter(4, 3000, "highpass", fs=RATE, output="sos")
    fricative = scipy.signal.sosfilt(high_pass, hiss(RATE // 4, -60))
    parts = np.zeros(RATE), buzz(150, RATE, 0.5), np.zeros(RATE // 10), fricative, np.zeros(RATE)
    sound = np.concatenate(parts) + hiss(sum(map(len, parts)), -68)
    edit = plan_timing(VoiceActivity.of(sound, RATE), CleanupSettings(edge_silence_s=0.1), 0, 0)
    assert 0.1 <= round(edit.spans_s[-1][1] - 1.85, 3) < 0.2


def test_missing_silence_is_added():
    sound = np.concatenate([buzz(150, RATE, 0.5), np.zeros(RATE)])
    edit = plan_timing(VoiceActivity.of(sound, RATE), CleanupSettings(edge_silence_s=0.2), 0, 0)
    assert VoiceActivity.of(edit.apply(sound, RATE), RATE).loud[0][0] == pytest.approx(
        0.2, abs=0.02
    )


@pytest.mark.parametrize("tempo", [0.87, 1.15])
def test_speed_changes_and_pitch_does_not(tempo):
    tone = buzz(130, RATE, 2)
    result = Edit(((0, 2),), tempo).apply(tone, RATE)
    assert len(result) == round(len(tone) / tempo)
    assert np.argmax(np.abs(np.fft.rfft(result[:RATE]))) == 130
    assert result[2000:-2000].std() == pytest.approx(tone.std(), rel=0.02)


def test_compression_halves_the_excess():
    tone = np.sqrt(2) * np.sin(np.arange(RATE) / 20)
    sound = np.concatenate([0.01 * tone, 0.4 * tone])
    soft, loud = np.split(Edit(compress_above_db=-20).apply(sound, RATE), 2)
    assert (soft[:-9000].std(), loud[9000:-9000].std()) == pytest.approx((0.01, 0.2), rel=0.01)
