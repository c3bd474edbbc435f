import io
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import correlate

from support.audio_files import ENCODINGS, amr_bytes, encoded, unfinished_wav
from voicewright.errors import FileError, LimitError
from voicewright.formats import audio_reader, limits
from voicewright.formats.audio import decode_audio, read_audio, wav_bytes
from voicewright.formats.audio_levels import summarise_audio
from voicewright.formats.audio_reader import is_audio_file, read_stretches

RATE = 16000


def sweep(length_s=2.0, rate=RATE):
    times = np.arange(round(length_s * rate)) / rate
    return 0.4 * np.sin(2 * np.pi * (200 + 600 * times / length_s) * times)


def written(samples, rate, kind, subtype=None):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, format=kind, subtype=subtype)
    return file.getvalue()


def place_of(sound, audio):
    """Return when `sound` starts in `audio`, and how alike they are there."""
    scores = correlate(np.pad(audio.channels[:, 0], (0, len(sound))), sound, "valid")
    return np.argmax(scores) / audio.sample_rate, scores.max() / (sound @ sound)


@pytest.mark.parametrize("name", ENCODINGS)
def test_each_format_is_known_by_its_content(tmp_path, name):
    (path := tmp_path / "misnamed.wav").write_bytes(encoded(sweep(), RATE, name))
    audio = read_audio(path)
    assert audio.duration_s == pytest.approx(2, abs=0.13)
    start_s, likeness = place_of(sweep(rate=audio.sample_rate)[audio.sample_rate :], audio)
    assert start_s == pytest.approx(1, abs=0.07) and likeness > 0.85


def test_the_padding_of_an_m4a_is_dropped(tmp_path):
    assert decode_audio(encoded(sweep(), RATE, "a.m4a"), tmp_path).duration_s == 2


def test_the_pauses_of_an_amr_recording_keep_their_length(tmp_path):
    audio = decode_audio(amr_bytes(100), tmp_path / "a")
    assert (audio.sample_rate, audio.duration_s) == (8000, 2)
    assert not audio.channels[4000:12000].any() and audio.channels[12000:].any()


def test_sound_that_starts_after_the_picture_keeps_its_time(tmp_path):
    audio = decode_audio(encoded(sweep(), RATE, "video.mp4", start_s=1.5), tmp_path / "a.mp4")
    assert place_of(sweep(), audio)[0] == pytest.approx(1.5, abs=0.01)


def test_a_variable_rate_mp3_without_a_header_is_read_whole(tmp_path):
    dense = encoded(np.zeros(RATE), RATE, "headerless.mp3", bit_rate=160000)
    sparse = encoded(np.pad(sweep(), (7 * RATE, 0)), RATE, "headerless.mp3", bit_rate=32000)
    content = dense + sparse[sparse.index(b"\xff\xf3") :]
    assert soundfile.info(io.BytesIO(content)).duration < 4
    assert place_of(sweep(), decode_audio(content, tmp_path))[0] == pytest.approx(8.1, abs=0.1)


@pytest.mark.parametrize("second_rate", [RATE, 48000])
@pytest.mark.parametrize(("kind", "subtype"), [("MP3", None), ("OGG", "VORBIS"), ("OGG", "OPUS")])
def test_joined_files_are_read_whole(tmp_path, kind, subtype, second_rate):
    second = np.column_stack([sweep(3, second_rate)] * (1 if second_rate == RATE else 2))
    first = written(np.zeros(2 * RATE), RATE, kind, subtype)
    audio = decode_audio(first + written(second, second_rate, kind, subtype), tmp_path / "a")
    assert (audio.sample_rate, audio.duration_s) == (RATE, pytest.approx(5, abs=0.25))
    start_s, likeness = place_of(sweep(3), audio)
    assert start_s == pytest.approx(2, abs=0.2) and likeness > 0.85


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "FLOAT"])
@pytest.mark.parametrize("stated_bytes", [0, 12000])
def test_an_unfinished_wav_gives_all_its_samples(tmp_path, subtype, stated_bytes):
    whole = written(np.column_stack([sweep(), -sweep() / 2]), RATE, "WAV", subtype)
    (path := tmp_path / "a.wav").write_bytes(unfinished_wav(whole, stated_bytes) + b"\1")
    assert np.array_equal(read_audio(path).channels, decode_audio(whole, path).channels)
    assert "never finished" in summarise_audio(path).notes[0]


@pytest.mark.parametrize(
    "tail",
    [b"LIST" + (9000).to_bytes(4, "little") + b"x" * 9000, bytes(9000), b"ID3" + b"x" * 9000],
)
def test_what_follows_a_finished_wav_is_not_sound(tmp_path, tail):
    assert decode_audio(wav_bytes(sweep(), RATE) + tail, tmp_path).duration_s == 2


def test_a_flac_that_stops_within_a_frame_is_recovered(tmp_path):
    audio = decode_audio(encoded(sweep(), RATE, "piped.flac")[:-300], tmp_path)
    assert 1.7 < audio.duration_s < 2
    assert audio.channels[:, 0] == pytest.approx(sweep()[: len(audio.channels)], abs=1e-4)


@pytest.mark.parametrize("kind", ["WAV", "FLAC", "MP3", "OGG", "AIFF", "NIST", "RF64", "CAF"])
def test_a_sound_file_gives_the_samples_of_libsndfile(tmp_path, kind):
    content = written(np.column_stack([sweep(), sweep()[::-1]]), RATE, kind)
    with soundfile.SoundFile(io.BytesIO(content)) as sound:
        assert np.array_equal(decode_audio(content, tmp_path).channels, sound.read(dtype="float32"))


@pytest.mark.parametrize(
    "listing",
    [
        "ffconcat version 1.0\nfile other.m4a\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nother.m4a\n#EXT-X-ENDLIST\n",
    ],
)
def test_a_playlist_is_not_followed(tmp_path, monkeypatch, listing):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.m4a").write_bytes(encoded(sweep(), RATE, "a.m4a"))
    (tmp_path / "list.m4a").write_text(listing)
    with pytest.raises(FileError, match="not audio"):
        read_audio(tmp_path / "list.m4a")


def test_audio_that_states_too_great_a_length_or_rate_is_refused(tmp_path):
    content = bytearray(written(sweep(), RATE, "FLAC"))
    content[22:26] = (7 * 3600 * RATE).to_bytes(4)
    with pytest.raises(LimitError, match=r"lasts 420 min.*360 min"):
        decode_audio(bytes(content), tmp_path)
    with pytest.raises(LimitError, match="over the limit of 384000 Hz"):
        decode_audio(wav_bytes(sweep(), 1_000_000), tmp_path)


@pytest.mark.parametrize("name", ENCODINGS)
def test_the_limit_holds_whether_or_not_a_length_is_stated(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "AUDIO_S", 1)
    with pytest.raises(LimitError, match="Cut it into parts"):
        decode_audio(encoded(sweep(), RATE, name), tmp_path)


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(st.integers(-50, 900), st.integers(0, 400)), max_size=6),
    st.integers(2, 700),
)
def test_stretches_are_slices_of_the_whole(tmp_path_factory, spans, block_samples):
    path, whole = tmp_path_factory.getbasetemp() / "ramp.wav", np.float32(np.arange(800) / 1024)
    path.write_bytes(written(np.column_stack([-whole, whole]), RATE, "WAV", "FLOAT"))
    spans = sorted((start, start + length) for start, length in spans)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(audio_reader, "_BLOCK_SAMPLES", block_samples)
        parts = list(read_stretches(path, [(a / RATE, b / RATE) for a, b in spans], 1))
        assert summarise_audio(path).duration_s == 800 / RATE
    assert [list(part) for part in parts] == [list(whole[max(a, 0) : max(b, 0)]) for a, b in spans]


def test_memory_does_not_grow_with_the_length(tmp_path, monkeypatch):
    monkeypatch.setattr(audio_reader, "_BLOCK_SAMPLES", 1 << 14)
    (path := tmp_path / "a.wav").write_bytes(wav_bytes(np.tile(sweep(), 100), RATE))
    tracemalloc.start()
    try:
        assert summarise_audio(path).duration_s == 200
        assert len(list(read_stretches(path, [(1, 2), (190, 191)], 0))) == 2
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 5
    finally:
        tracemalloc.stop()


def test_audio_without_a_known_suffix_is_found(tmp_path):
    files = {"REC001": amr_bytes(4), "a.dat": wav_bytes(sweep(), RATE), "a.txt": b"OggS is a word"}
    files["photo.heic"] = b"\0\0\0\x18ftypheic"
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    assert [name for name in files if is_audio_file(tmp_path / name)] == ["REC001", "a.dat"]


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads as Linux lists them")
def test_decoding_leaves_no_threads(tmp_path):
    files = [encoded(sweep(0.3), RATE, name) for name in ENCODINGS]
    before = {*Path("/proc/self/task").iterdir()}
    for content in files:
        decode_audio(content, tmp_path)
    assert {*Path("/proc/self/task").iterdir()} <= before


def test_writing_audio_needs_no_decoder():
    code = "import sys, voicewright.formats.audio; assert not {'av', 'G722'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
