"""The public Python interface."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import soundfile

import voicewright
from support.format_1 import SENTENCE, expected_of, unpacked
from voicewright.cli.main import run

TEXT = "Please enter the conference number, and then press the pound key. Thank you, Blicket."


@pytest.fixture(scope="module")
def files(hybrid_folder, tmp_path_factory):
    place = tmp_path_factory.mktemp("voices")
    released = unpacked(place)
    sources = {"draft": "2", "neural": "3", "hybrid": "3", "htsvoice": "imported-1"}
    for kind, name in sources.items():
        folder = hybrid_folder if kind == "hybrid" else released
        assert not run(["export-voice", str(folder), "--voice", name, "-o", f"{place}/{kind}.zip"])
    return {kind: place / f"{kind}.zip" for kind in sources} | {"mgc": place / "exported/voice.zip"}


@pytest.fixture(scope="module")
def voice(files):
    return voicewright.Voice.load(str(files["hybrid"]))


def test_it_says_what_the_command_says(cli, voice, hybrid_folder, tmp_path):
    speech = voice.synthesize(TEXT, speed=1.5, pitch=-2)
    speech.save(tmp_path / "a.wav")
    options = "--voice", 3, "--speed", 1.5, "--pitch", -2
    cli("say", hybrid_folder, TEXT, *options, "-o", tmp_path / "b.wav")
    assert np.array_equal(*(soundfile.read(tmp_path / name)[0] for name in ("a.wav", "b.wav")))
    assert [word.text for word in speech.words] == re.findall(r"\w+", TEXT)
    times_s = [time_s for word in speech.words for time_s in word[1:]]
    assert times_s == sorted(times_s) and times_s[-1] < len(speech.samples) / voice.sample_rate
    assert "Blicket" in speech.warnings[0] and voice.language == "en"
    assert "Carnegie Mellon" in voice.credits and isinstance(speech, voicewright.Speech)


def test_the_stream_is_the_same_speech_in_parts(voice):
    whole, parts = voice.synthesize(TEXT), list(voice.stream(TEXT))
    assert len(parts) > 2 and {part.sample_rate for part in parts} == {whole.sample_rate}
    assert np.concatenate([p.samples for p in parts]) == pytest.approx(whole.samples, abs=1e-4)
    assert tuple(word for part in parts for word in part.words) == whole.words


def test_threads_may_share_a_voice(voice):
    def streamed(text):
        return np.concatenate([part.samples for part in voice.stream(text)])

    texts = [TEXT, SENTENCE, "One, two, three."] * 2
    with ThreadPoolExecutor(3) as pool:
        assert all(map(np.array_equal, list(pool.map(streamed, texts)), map(streamed, texts)))


def test_mistakes_raise_the_one_error(voice, tmp_path):
    for mistake, cause in (
        (lambda: voicewright.Voice.load(tmp_path / "none.zip"), "none.zip"),
        (lambda: voice.synthesize(" "), "nothing to say"),
        (lambda: voice.stream("a", speed=float("nan")), "speed must be"),
        (lambda: voice.synthesize("a").save(tmp_path / "a.aac"), "End the name"),
    ):
        with pytest.raises(voicewright.VoicewrightError, match=cause):
            mistake()


def test_a_released_voice_file_sounds_as_it_did(files):
    def levels_db(samples):
        frames = samples[: len(samples) // 320 * 320].reshape(-1, 320)
        return 10 * np.log10(frames.var(axis=1) + 1e-8)

    voice = voicewright.Voice.load(files["mgc"])
    samples = voice.synthesize(SENTENCE).samples
    released, _ = soundfile.read(expected_of(files["mgc"].parents[1] / "project") / "voice-1.flac")
    assert len(samples) == len(released) and voice.name == "پہلی آواز"
    assert np.abs(levels_db(samples) - levels_db(released)).mean() < 0.5


def test_no_kind_of_voice_imports_qt_numba_scipy_or_projects(files, tmp_path, monkeypatch):
    code = f"""
import sys
import voicewright
assert "numpy" not in sys.modules and "Voice" in dir(voicewright)
for path in sys.argv[1:]:
    voicewright.Voice.load(path).synthesize({SENTENCE!r}, speed=2, pitch=1).save("a.opus")
heavy = "PySide6 numba scipy pyworld pysptk sqlite3 voicewright.project".split()
print(*(name for name in heavy if name in sys.modules))
"""
    monkeypatch.setenv("VOICEWRIGHT_VOICE_CACHE", str(tmp_path / "cache"))
    command = [sys.executable, "-c", code, *files.values()]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert (done.stdout, done.stderr) == ("\n", "")


def test_the_manuals_example_runs(files, tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    (tmp_path / "my-voice.zip").write_bytes(files["neural"].read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], {})
    assert soundfile.info("hello.wav").duration > 0.5 and "morning" in capsys.readouterr().out
