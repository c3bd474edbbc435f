import io
import wave

import numpy as np
import pytest
import soundfile

from voicewright.errors import FileError
from voicewright.formats import audio_stream
from voicewright.formats.audio import read_audio, wav_bytes
from voicewright.formats.audio_stream import AudioFormat, encode_stream, write_stream


def tone(rate, seconds=3):
    return 0.5 * np.sin(2 * np.pi * 440 * np.arange(seconds * rate) / rate)


def assert_is_the_tone(samples, rate, slack_s=0.001):
    assert len(samples) / rate == pytest.approx(3, abs=slack_s)
    assert np.abs(np.fft.rfft(samples)).argmax() * rate / len(samples) == pytest.approx(440, abs=1)
    assert samples.std() == pytest.approx(0.5 / 2**0.5, rel=0.1)


@pytest.mark.parametrize("rate", [8000, 20000, 44100, 96000])
@pytest.mark.parametrize("suffix", [".wav", ".flac", ".MP3", ".opus"])
def test_pieces_become_one_file_at_a_rate_that_the_codec_allows(tmp_path, rate, suffix):
    pieces = [np.zeros(0), *np.array_split(tone(rate), 7)]
    write_stream(path := tmp_path / f"a{suffix}", pieces, rate)
    samples, written_rate = soundfile.read(path)
    assert written_rate >= min(rate, 48000) and [*tmp_path.iterdir()] == [path]
    assert_is_the_tone(samples, written_rate)


@pytest.mark.parametrize("kind", ["wav", "flac", "mp3", "opus", "aac"])
def test_a_stream_begins_before_its_end_is_known(tmp_path, kind, monkeypatch):
    monkeypatch.setattr(audio_stream, "_HELD_FLAC_BYTES", 3000)
    pieces = iter(np.array_split(tone(16000), 30))
    stream, content = encode_stream(pieces, 16000, AudioFormat(kind)), b""
    while len(content) < 2000:
        content += next(stream)
    assert pieces.__length_hint__() > 5
    (path := tmp_path / f"a.{kind}").write_bytes(content + b"".join(stream))
    audio = read_audio(path)
    assert_is_the_tone(audio.channels[:, 0], audio.sample_rate, slack_s=0.2)


@pytest.mark.parametrize("kind", ["wav", "flac", "mp3", "opus"])
def test_libsndfile_reads_a_saved_stream(kind):
    stream = encode_stream(np.array_split(tone(16000), 30), 16000, AudioFormat(kind))
    assert_is_the_tone(*soundfile.read(io.BytesIO(b"".join(stream))), slack_s=0.2)


def test_raw_samples_are_resampled_on_request():
    content = b"".join(encode_stream([tone(16000)], 16000, AudioFormat.PCM, output_rate=24000))
    assert_is_the_tone(np.frombuffer(content, "<i2") / 32768, 24000)


def test_a_wav_has_the_samples_of_a_whole_one_and_loud_ones_are_clipped(tmp_path):
    samples = 3 * tone(16000)
    write_stream(tmp_path / "a.wav", np.array_split(samples, 3), 16000)
    with (
        wave.open(str(tmp_path / "a.wav")) as ours,
        wave.open(io.BytesIO(wav_bytes(samples, 16000))) as whole,
    ):
        assert ours.getparams() == whole.getparams()
        assert ours.readframes(48000) == whole.readframes(48000)


def test_a_wav_too_large_for_riff_becomes_rf64(tmp_path, monkeypatch):
    monkeypatch.setattr(audio_stream, "_LARGEST_RIFF", 50_000)
    write_stream(tmp_path / "a.wav", [tone(16000)], 16000)
    assert soundfile.info(tmp_path / "a.wav").format == "RF64"
    assert_is_the_tone(*soundfile.read(tmp_path / "a.wav"))


def test_a_failure_leaves_the_earlier_file(tmp_path):
    def failing():
        yield tone(16000)
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.mp3").write_bytes(b"earlier")
    with pytest.raises(FileError, match="Free some space"):
        write_stream(path, failing(), 16000)
    assert [*tmp_path.iterdir()] == [path] and path.read_bytes() == b"earlier"
    with pytest.raises(FileError, match="End the name in"):
        write_stream(tmp_path / "a.pcm", [], 16000)
