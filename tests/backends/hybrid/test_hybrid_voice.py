"""A hybrid voice made from the sample's real speech: what it says, and its files."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.signal
import soxr

from support.speech import NEW_SENTENCES, recognise
from voicewright.language.contexts import full_context_labels
from voicewright.project.project import Project
from voicewright.workflow.synthesis.speech import PlayerName, ProsodyControls, Speech
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.training import score
from voicewright.workflow.training.train import collect_training_data
from voicewright_backends.contracts import BackendError, Workspace
from voicewright_backends.hybrid.inventory import INVENTORY_FILE
from voicewright_backends.hybrid.storing import load_cleaned
from voicewright_backends.hybrid.trainer import HybridTrainer
from voicewright_backends.hybrid.voice import HybridVoice
from voicewright_backends.hybrid.waveforms import WAVEFORMS_FILE
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.pitch import ANY_SPEAKER, track_f0

LONG = "The children sleep in the garden, while we walk along the river. Is the window open?"


@pytest.fixture(scope="module")
def studio(hybrid_folder, tmp_path_factory):
    folder = shutil.copytree(hybrid_folder, tmp_path_factory.mktemp("units") / "project")
    with Project(folder) as project, ThreadPoolExecutor(2) as executor:
        stored, data = project.voices.all()[-1], collect_training_data(project)
        speaker = Synthesiser(stored)

        def train(corpus, previous=None, **options):
            trainer = HybridTrainer(
                speaker.voice.network, tmp_path_factory.mktemp("voice"), previous, **options
            )
            questions = replace(data.questions, contexts=speaker.voice.inventory.questions)
            return trainer.train(
                corpus, questions=questions, workspace=Workspace(executor, project.cache)
            )[0]

        def labels(text):
            (utterance,) = data.front_end.sentences(data.front_end.read(text))
            return full_context_labels(utterance, data.front_end.pack)

        yield SimpleNamespace(
            stored=stored, speaker=speaker, corpus=data.corpus, train=train, labels=labels
        )


def with_audio(item, change, sample_rate=16000):
    samples = change(item.recording.load())
    key = f"{item.recording.key}-{hash(samples.tobytes()):x}"
    return replace(
        item,
        recording=replace(item.recording, key=key, sample_rate=sample_rate, load=lambda: samples),
    )


def median_f0(speech):
    f0_hz = track_f0(speech.samples, speech.sample_rate, ANY_SPEAKER, frame_shift_ms=10)
    return np.median(f0_hz[f0_hz > 0])


def test_new_sentences_are_understood_and_come_from_the_recordings(studio):
    said = [studio.speaker.say(text) for text in NEW_SENTENCES]
    assert [recognise(s.samples, s.sample_rate, NEW_SENTENCES) for s in said] == NEW_SENTENCES
    spans = [half.span for speech in said for phone in speech.sources for half in phone]
    assert np.mean([span is not None for span in spans]) > 0.9
    assert np.array_equal(said[0].samples, studio.speaker.say(NEW_SENTENCES[0]).samples)


def test_each_source_is_that_phone_in_its_recording_and_is_what_is_heard(studio):
    speech, items = studio.speaker.say(LONG), {i.recording.name: i for i in studio.corpus}
    matches = []
    for phone, halves in zip(speech.phones, speech.sources, strict=True):
        for span in filter(None, (half.span for half in halves)):
            middle_s = (span.start_s + span.end_s) / 2
            (segment,) = (s for s in items[span.name].segments if s.start_s <= middle_s < s.end_s)
            assert segment.phone == phone.label
            if span.end_s - span.start_s > 0.04 and phone.label[0].lower() in "aeiou":
                recorded = load_normalised(items[span.name].recording, 16000)[
                    round(middle_s * 16000) :
                ][:160]
                heard = speech.samples[round(phone.start_s * 16000) : round(phone.end_s * 16000)]
                energies = np.convolve(heard**2, np.ones(160), "valid") * (recorded @ recorded)
                matches.append((np.correlate(heard, recorded) / np.sqrt(energies)).max())
    assert np.median(matches) > 0.9


def test_streaming_gives_the_same_speech_and_its_times_fit_its_samples(studio):
    whole, parts = studio.speaker.say(LONG), list(studio.speaker.chunks(LONG))
    streamed = Speech.concatenate(parts)
    assert np.array_equal(streamed.samples, whole.samples)
    assert (streamed.phones, streamed.words) == (whole.phones, whole.words)
    assert parts[0].duration_s < 1.5
    assert len(whole.words) == len(LONG.split())
    assert len(whole.phones) == len(whole.labels) == len(whole.sources)
    assert whole.phones[-1].end_s == pytest.approx(whole.duration_s, abs=0.001)


@pytest.mark.parametrize(("speed", "semitones"), [(0.5, 0), (4, 0), (1, 6), (1.5, -6)])
def test_speed_and_pitch_change_apart(studio, speed, semitones):
    plain = studio.speaker.say(NEW_SENTENCES[4])
    changed = studio.speaker.say(NEW_SENTENCES[4], prosody=ProsodyControls(speed, semitones))
    assert changed.duration_s == pytest.approx(plain.duration_s / speed, rel=0.01)
    assert 12 * np.log2(median_f0(changed) / median_f0(plain)) == pytest.approx(semitones, abs=1)
    assert 20 * np.log10(changed.samples.std() / plain.samples.std()) == pytest.approx(0, abs=2.5)


def test_imposed_times_are_kept_even_if_a_phone_gets_none(studio):
    labels = studio.labels("open the window")
    ends_s = np.cumsum([0, 0.1, 0, 0.005, *[0.09] * (len(labels) - 5), 0]).tolist()
    samples, made_s = studio.speaker.voice.speak(labels, ends_s)
    assert made_s == pytest.approx(ends_s, abs=1e-4)
    assert len(samples) == pytest.approx(16000 * ends_s[-1], abs=1)


def test_a_phrase_of_hundreds_of_phones_has_no_gap(studio):
    speech = studio.speaker.say("m aa n iy " * 90, phones=True)
    inner = speech.samples[
        round(speech.phones[2].start_s * 16000) : round(speech.phones[-3].end_s * 16000)
    ]
    levels = inner[: len(inner) // 320 * 320].reshape(-1, 320).std(axis=1)
    assert levels.min() > np.median(levels) / 20


def test_a_voice_of_a_few_recordings_fills_the_rest_with_the_vocoder(studio):
    voice, labels = studio.train(studio.corpus[:8]), studio.labels(NEW_SENTENCES[4])
    vocoded = [half.span is None for phone in voice.sources(labels) for half in phone]
    assert 0.2 < np.mean(vocoded) < 1
    assert recognise(voice.speak(labels)[0], 16000, NEW_SENTENCES) == NEW_SENTENCES[4]


def test_full_band_recordings_give_a_full_band_voice(studio):
    def brightened(samples):
        wide = soxr.resample(samples, 16000, 48000)
        return wide + 0.1 * wide * np.cos(2 * np.pi * 17000 * np.arange(len(wide)) / 48000)

    voice = studio.train([with_audio(item, brightened, 48000) for item in studio.corpus[:25]])
    samples, _ = voice.speak(studio.labels("please enter the number"))
    hz, power = scipy.signal.welch(samples, voice.coding.sample_rate)
    assert voice.coding.sample_rate == 48000
    assert power[hz > 13000].sum() / power.sum() > 0.001


@pytest.mark.skipif(not shutil.which("hts_engine"), reason="needs hts_engine")
def test_hts_engine_plays_the_draft_at_its_own_rate_and_not_the_recordings(studio, tmp_path):
    folder = shutil.copytree(studio.stored.folder, tmp_path / "voice")
    wide = studio.train(studio.corpus[:3], sample_rate=48000).waveforms.path.parent
    shutil.copytree(wide, folder, dirs_exist_ok=True)
    speaker = Synthesiser(replace(studio.stored, folder=folder))
    for player, rate in ((PlayerName.BUILTIN, 48000), (PlayerName.ENGINE, 16000)):
        speech = speaker.say("open the window", player=player)
        assert speech.sample_rate == rate
        assert speech.duration_s == pytest.approx(speech.phones[-1].end_s, abs=0.01)


@pytest.mark.parametrize("flaw", ["clipped", "noisy"])
def test_a_flawed_take_is_avoided_where_a_clean_one_will_do(studio, flaw):
    def spoiled(samples):
        if flaw == "clipped":
            return samples.clip(-2 * samples.std(), 2 * samples.std())
        return samples + np.random.default_rng(0).normal(0, samples.std() / 15, len(samples))

    copies = [with_audio(item, spoiled) for item in studio.corpus[:8]]
    inventory = studio.train([*studio.corpus[:30], *copies]).inventory
    rows, start = inventory.first_rows, inventory.units.start
    clean, flawed = (inventory.units.penalty[own] for own in (start < rows[8], start >= rows[30]))
    assert flawed.mean() > clean.mean() + 0.1


def test_a_voice_does_not_score_worse_for_having_less_noise_than_its_recordings(studio, tmp_path):
    def noisy(samples):
        return samples + np.random.default_rng(0).normal(0, samples.std() / 15, len(samples))

    longest = sorted(studio.corpus, key=lambda item: -item.recording.duration_s)
    items = [with_audio(item, noisy) for item in longest[:6]]
    cleaned = [with_audio(i, lambda _, i=i: load_cleaned(i.recording, 16000)[1]) for i in items]
    voice = studio.train(items)
    with ThreadPoolExecutor(2) as executor, pytest.MonkeyPatch.context() as patch:
        scored = partial(score.score, voice, pause="pau", pesq=False)
        ours = scored(items, workspace=Workspace(executor, tmp_path / "a"))
        patch.setattr(score, "_cleaned_natural", score._natural)
        against_clean, against_noisy = (
            scored(held_out, workspace=Workspace(executor, tmp_path / "b"))
            for held_out in (cleaned, items)
        )
    assert ours.overall_distance == pytest.approx(against_clean.overall_distance, abs=0.01)
    assert ours.overall_distance != pytest.approx(against_noisy.overall_distance, abs=0.02)


def test_a_rebuild_shares_the_last_voices_recordings_unless_they_differ_or_are_damaged(studio):
    first = studio.train(studio.corpus[:10])
    folder, content = first.waveforms.path.parent, first.waveforms.path.read_bytes()
    assert studio.train(studio.corpus[:10], folder).waveforms.path.samefile(first.waveforms.path)
    fewer = studio.train(studio.corpus[:9], folder).waveforms.path.read_bytes()
    assert len(fewer) < len(content)
    assert content.startswith(fewer)
    first.waveforms.path.write_bytes(content[:5000] + b"\xff" * 5000 + content[10_000:])
    with pytest.raises(BackendError, match=WAVEFORMS_FILE):
        first.verify()
    assert studio.train(studio.corpus[:10], folder).waveforms.path.read_bytes() == content


@pytest.mark.parametrize("name", ["start", "end", "contexts", "cell", "vectors", "channels"])
def test_an_inventory_that_does_not_fit_together_is_refused(studio, tmp_path, name):
    shutil.copy(studio.stored.folder / WAVEFORMS_FILE, tmp_path)
    for change in (
        lambda array: array[1:],
        lambda array: array - (200 if name == "channels" else 20_000),
    ):
        with np.load(studio.stored.folder / INVENTORY_FILE) as arrays:
            np.savez(tmp_path / INVENTORY_FILE, **{**arrays, name: change(arrays[name])})
        with pytest.raises(BackendError, match=f"{INVENTORY_FILE} is missing or damaged"):
            HybridVoice.load(tmp_path, studio.speaker.voice.network)


def test_waveforms_that_are_cut_short_are_refused_and_garbage_cannot_crash(studio, tmp_path):
    shutil.copy(studio.stored.folder / INVENTORY_FILE, tmp_path)
    size, network = (
        (studio.stored.folder / WAVEFORMS_FILE).stat().st_size,
        studio.speaker.voice.network,
    )
    (tmp_path / WAVEFORMS_FILE).write_bytes(bytes(size - 1))
    with pytest.raises(BackendError, match=f"{WAVEFORMS_FILE} is missing or damaged"):
        HybridVoice.load(tmp_path, network)
    for content in (bytes(size), np.random.default_rng(0).bytes(size)):
        (tmp_path / WAVEFORMS_FILE).write_bytes(content)
        samples, _ = HybridVoice.load(tmp_path, network).speak(studio.labels("open the window"))
        assert np.abs(samples).max() < 1


def test_a_reverberant_take_loses_echo_and_is_avoided_also_after_a_rebuild(studio):
    decay = np.random.default_rng(0).normal(size=12000) * np.exp(-np.arange(12000) / 1800)
    room = np.append(1, 0.05 * decay)
    longest = sorted(studio.corpus, key=lambda item: -item.recording.duration_s)[6:18]
    wet = [
        with_audio(i, lambda x: scipy.signal.fftconvolve(x, room)[: len(x)]) for i in longest[:3]
    ]
    before, after, _ = load_cleaned(wet[0].recording, 16000)
    levels = np.array([x[: len(x) // 320 * 320].reshape(-1, 320).std(1) for x in (before, after)])
    falling = np.flatnonzero(levels[0, 4:] < levels[0, :-4] / 2) + 4
    assert np.median(levels[1, falling] / levels[0, falling]) < 0.75
    assert levels[1].max() > 0.9 * levels[0].max()

    first = studio.train([*longest, *wet])
    inventory = studio.train([*longest, *wet], first.waveforms.path.parent).inventory
    reverberation = [recording.reverberation for recording in inventory.recordings]
    assert max(reverberation[:12]) == 0
    assert min(reverberation[12:]) > 0.3
    rows, start = inventory.first_rows, inventory.units.start
    dry, echoing = (inventory.units.penalty[own] for own in (start < rows[3], start >= rows[12]))
    assert echoing.mean() > dry.mean() + 0.3
