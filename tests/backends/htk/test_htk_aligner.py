from dataclasses import replace

import numpy as np
import pytest
import scipy.stats

from support.toolkits import toolkit, workspace
from voicewright_backends.contracts import Recording, Slot, Stage, Transcript
from voicewright_backends.htk.aligner import HtkAligner
from voicewright_backends.htk.decoding import DecodedPhone, network_text, read_alignments
from voicewright_backends.htk.misfit import PhoneScorer
from voicewright_backends.toolkit.error_messages import ToolkitError
from voicewright_backends.toolkit.estimation import StandIns
from voicewright_backends.toolkit.finding import ToolkitKind
from voicewright_backends.toolkit.models import chain, gaussian, model_set

TONES_HZ = {"_": 0, "<": 300, "3a": 700, "S": 1300, "s": 2100, "ش*": 3300}
WORDS = (("<", "3a"), ("S", "s"), ("<", "ش*"), ("s", "3a", "S"))


def test_the_network_offers_each_pronunciation_and_a_way_round_each_pause():
    slots = (Slot((("ph1",),), 0.25), Slot((("ph2", "ph3"), ("ph2",))))
    assert network_text(slots).splitlines()[1:] == [
        "N=6 L=7",
        *("I=0 W=!NULL", "I=1 W=!NULL", "I=2 W=!NULL"),
        *("I=3 W=w0_0_ph1", "I=4 W=w1_0_ph2ph3", "I=5 W=w1_1_ph2"),
        *("J=0 S=0 E=1 l=-0.2877", "J=1 S=0 E=3 l=-1.3863", "J=2 S=3 E=1 l=0.0000"),
        *("J=3 S=1 E=4 l=0.0000", "J=4 S=4 E=2 l=0.0000"),
        *("J=5 S=1 E=5 l=0.0000", "J=6 S=5 E=2 l=0.0000"),
    ]


def test_alignments_are_read_and_one_cut_short_is_left_out():
    text = (
        '#!MLF!#\n"features/rec1.rec"\n0 300000 ph2 -90.5 w1_0_ph2ph3\n300000 700000 ph3 -8\n.\n'
        '"features/rec2.rec"\n0 300000 ph2 -1 w1_1_ph2\n'
    )
    assert read_alignments(text) == {
        "rec1": [DecodedPhone(1, 0, "ph2", 0, 3, -90.5), DecodedPhone(1, 0, "ph3", 3, 7, -8)]
    }


def test_a_phones_score_is_that_of_its_best_state():
    mixed = f"<NUMMIXES> 3\n<MIXTURE> 1 0.25\n{gaussian([0], [1])}"
    mixed += f"<MIXTURE> 3 0.75\n{gaussian([3], [2])}"
    models = {"ph1": chain([mixed, gaussian([-4], [1])]), "ph2": chain([gaussian([1], [4])])}
    x, density = np.array([-4.0, 0, 3]), scipy.stats.norm.logpdf
    mixture = np.logaddexp(np.log(0.25) + density(x), np.log(0.75) + density(x, 3, 2**0.5))
    expected = np.column_stack([np.maximum(mixture, density(x, -4)), density(x, 1, 2)])
    assert PhoneScorer(model_set("", models)).scores(x[:, None]) == pytest.approx(expected)


def tones(count=50):
    """Return transcripts that leave some words and all pauses open, and what was really said."""
    random, corpus = np.random.default_rng(0), []
    for number in range(count):
        slots, said = [Slot((("_",),), 0.9)], ["_"] * (number % 5 > 0)
        for place, index in enumerate(random.integers(4, size=5)):
            slots += [Slot(WORDS if place == 4 else (WORDS[index],)), Slot((("_",),), 0.1)]
            said += [*WORDS[index], *["_"] * (random.random() < 0.2)]
        sizes = random.integers(1400, 3000, len(said))
        hz = np.repeat([TONES_HZ[phone] for phone in said], sizes)
        samples = 0.3 * np.sin(2 * np.pi * np.cumsum(hz) / 16000) * (hz > 0)
        samples += random.normal(0, 0.003, len(hz))
        recording = Recording(f"{number} = 'ب", f"k{number}", 16000, len(hz) / 16000, samples.copy)
        corpus.append((Transcript(recording, tuple(slots)), said, np.cumsum(sizes) / 16000))
    return corpus


def align(transcripts, folder, progress=lambda stage, done: None, borrowed=None, **options):
    borrowing = StandIns(notify=({} if borrowed is None else borrowed).update)
    with workspace(folder / "cache = کیش", progress) as space:
        aligner = HtkAligner(toolkit(ToolkitKind.HTK), borrowing)
        return aligner.align(transcripts, pause="_", workspace=space, **options)


def ends_of(alignment):
    return np.array([edge for slot in alignment.slots for edge in slot.edges_s[1:]])


def test_a_flat_start_finds_pauses_pronunciations_and_boundaries(tmp_path):
    corpus, errors = tones(), []
    result = align([transcript for transcript, _, _ in corpus], tmp_path)
    for transcript, said, ends_s in corpus:
        alignment = result.alignments[transcript.recording.name]
        heard = [transcript.slots[s.slot].alternatives[s.alternative] for s in alignment.slots]
        assert [phone for phones in heard for phone in phones] == said
        # Nothing marks the boundary between two like tones.
        errors.extend((ends_of(alignment) - ends_s)[:-1][np.array(said[:-1]) != said[1:]])
    assert np.median(np.abs(errors)) < 0.02 and np.abs(errors).max() < 0.06


def test_checked_times_are_learned_with_no_offset_and_topology_is_kept(tmp_path):
    corpus, transcripts = tones(), []
    for number, (transcript, said, ends_s) in enumerate(corpus):
        slots = tuple(Slot(((phone,),)) for phone in said)
        transcripts.append(
            Transcript(transcript.recording, slots, tuple(ends_s) if number < 35 else None)
        )
    result = align(transcripts, tmp_path)
    errors = [(ends_of(result.alignments[t.recording.name]) - e)[:-1] for t, _, e in corpus[35:]]
    assert abs(np.concatenate(errors).mean()) < 0.003

    result = align(transcripts, tmp_path, states={"S": 12})
    for transcript in transcripts:
        for slot in result.alignments[transcript.recording.name].slots:
            if transcript.slots[slot.slot].alternatives == (("S",),):
                assert slot.edges_s[1] - slot.edges_s[0] > 0.119


def test_bad_recordings_are_set_aside_or_doubted_and_rare_phones_borrowed(tmp_path):
    transcripts, borrowed = [transcript for transcript, _, _ in tones(30)], {}
    silent, short, wrong, rare = (t.recording.name for t in transcripts[:4])
    silence = replace(transcripts[0].recording, load=lambda: np.zeros(16000))
    transcripts[0] = replace(transcripts[0], recording=silence)
    transcripts[1] = replace(transcripts[1], slots=(Slot((("s",) * 200,)),))
    transcripts[2] = replace(transcripts[2], slots=(Slot((("s", "S", "s"),)),))
    transcripts[3] = replace(transcripts[3], slots=(*transcripts[3].slots, Slot((("ʔ",),))))
    result = align(transcripts, tmp_path, borrowed=borrowed)
    assert "silent" in result.rejected[silent] and "too short" in result.rejected[short]
    assert max(result.alignments, key=lambda name: result.alignments[name].misfit) == wrong
    assert list(borrowed) == ["ʔ"] and rare in result.alignments


def test_an_interrupted_run_resumes_and_ends_as_a_whole_one_does(tmp_path):
    def stop_midway(stage, done):
        if stage is Stage.TRAIN_ALIGNER and done > 0.6:
            raise KeyboardInterrupt

    transcripts = [transcript for transcript, _, _ in tones(12)]
    with pytest.raises(KeyboardInterrupt):
        align(transcripts, tmp_path / "a", stop_midway)
    assert align(transcripts, tmp_path / "a") == align(transcripts, tmp_path / "b")
    (log,) = (tmp_path / "a").glob("*/toolkits/*")
    assert log.read_text(encoding="utf-8").count("$ HCompV") == 1


def test_a_real_error_names_the_program_and_the_recording(tmp_path):
    def damage(stage, done):
        if stage is Stage.TRAIN_ALIGNER and done == 0:
            next(tmp_path.glob("*/toolkits/*/features/rec2.mfc")).write_bytes(b"x")

    with pytest.raises(ToolkitError, match="HCompV stopped at the recording “1 = 'ب”") as caught:
        align([transcript for transcript, _, _ in tones(4)], tmp_path, damage)
    assert "ERROR" in caught.value.log and "htk.log" in str(caught.value)
