import re
from dataclasses import replace

import numpy as np
import pytest
import scipy.signal

from support.speech import NEW_SENTENCES
from support.toolkits import debian_voice, engine_output
from voicewright.language.contexts import full_context_labels
from voicewright.workflow.synthesis.synthesiser import dialect_of
from voicewright_backends.contracts import BackendError, Coding, Question
from voicewright_backends.voice.generation import Equations
from voicewright_backends.voice.hmm import STATES, HmmVoice
from voicewright_backends.voice.hts_tree_reader import read_trees
from voicewright_backends.voice.htsvoice_reader import parse_htsvoice, read_htsvoice
from voicewright_backends.voice.htsvoice_writer import htsvoice_bytes
from voicewright_backends.voice.trees import Stream, Tree

LABELS = ["pau", "a", "b", "a", "c", "b", "pau"]


def small_voice(spectra=None):
    """Return a voice whose trees part "a", "b" and the rest, which is unvoiced."""
    random, nodes = np.random.default_rng(0), np.array([[0, 1, ~0], [1, ~2, ~1]], np.int32)

    def tree(means, voiced=(1, 1, 1), scale=0.01):
        variances = scale * random.uniform(1, 3, np.shape(means))
        return Tree(nodes, *(np.array(x, np.float32) for x in (means, variances, voiced)))

    def stream(static, voiced=(1, 1, 1), spread=None):
        means = np.pad(static, ((0, 0), (0, 2 * np.shape(static)[1])))
        variance = None if spread is None else tree(np.tile(spread, (3, 1)), scale=1e-4)
        return Stream(tuple(tree(means, voiced) for _ in range(STATES)), variance)

    cepstra = random.normal([-3, 1, 0, 0, 0], 0.3, (3, 5))
    streams = {
        "mcep": stream(cepstra, spread=np.full(5, 0.05)) if spectra is None else stream(spectra),
        "log_f0": stream([[5.0], [5.3], [5.1]], (0.9, 0.8, 0.1), spread=[0.02]),
        "aperiodicity": stream([[-20], [-5], [-1]]),
    }
    questions = (Question("is-a", ("a",)), Question("is-b", ("b", "x?")))
    coding = Coding(16000, streams["mcep"].states[0].means.shape[1] // 3 - 1, 0.42)
    durations = tree(random.uniform(6, 12, (3, STATES)))
    return HmmVoice(coding, questions, Question("pause", ("pau",)), durations, streams)


def band_levels_db(samples, rate):
    _, power = scipy.signal.welch(samples, rate, nperseg=64)
    return 10 * np.log10(power[1:-4])


def assert_agrees_with_the_engine(voice, labels, folder):
    ends_s, spectrum, log_f0, samples = engine_output(voice.content, labels, folder)
    tracks, (ours, our_ends_s) = voice.tracks(labels), voice.speak(labels)
    assert our_ends_s == pytest.approx(ends_s, abs=1e-6)
    assert np.array_equal(np.isnan(tracks.log_f0), np.isnan(log_f0))
    assert np.nanmax(np.abs(tracks.log_f0 - log_f0)) < 1e-5
    assert np.abs(tracks.spectrum.ravel() - spectrum).max() < 1e-5
    assert len(ours) == len(samples)
    levels = (band_levels_db(x, voice.coding.sample_rate) for x in (ours, samples))
    return next(levels) - next(levels)


def test_debians_voice_gives_the_engines_durations_and_parameters(english, tmp_path):
    voice = read_htsvoice(debian_voice())
    dialect = dialect_of(voice, english.pack)
    for sentence in NEW_SENTENCES[:3]:
        labels = full_context_labels(next(english.sentences(english.read(sentence))), english.pack)
        apart_db = assert_agrees_with_the_engine(
            voice, list(map(dialect.translate, labels)), tmp_path
        )
        assert np.abs(apart_db - np.median(apart_db)).mean() < 1


def test_a_voice_with_a_low_pass_stream_sounds_as_in_the_engine(tmp_path):
    voice = parse_htsvoice(htsvoice_bytes(small_voice()))
    assert np.abs(assert_agrees_with_the_engine(voice, 3 * LABELS, tmp_path)).max() < 1


@pytest.mark.parametrize(("order", "stages"), [(4, 1), (5, 3)])
def test_a_voice_of_line_spectra_sounds_as_in_the_engine(order, stages, tmp_path):
    lines = np.linspace(0, np.pi, order + 2)[1:-1] * np.array([[0.88], [0.92], [0.96]])
    content = htsvoice_bytes(small_voice(np.column_stack([np.full(3, -4), lines])))
    voice = parse_htsvoice(
        content.replace(b"ALPHA=0.42", b"ALPHA=0.42,GAMMA=%d,LN_GAIN=1" % stages)
    )
    apart_db = assert_agrees_with_the_engine(voice, 3 * LABELS, tmp_path)
    assert np.abs(apart_db).max() < 1


def test_our_own_file_reads_back_as_the_same_trees():
    ours = small_voice()
    read = parse_htsvoice(htsvoice_bytes(ours))
    assert read.coding == ours.coding and read.pause.patterns == ("pau",)
    for written, found in zip(ours.streams["log_f0"].states, read.streams[1].states, strict=True):
        assert [read.questions[n] for n in found.nodes[:, 0]] == list(ours.questions)
        assert np.array_equal(found.nodes[:, 1:], written.nodes[:, 1:])
        for field in ("means", "variances", "voiced"):
            assert np.array_equal(getattr(found, field), getattr(written, field))
    silent = replace(read, pause=Question("", ("*",))).generate(["pau"]).parameters
    assert not silent.f0_hz.any() and np.isfinite(silent.mcep).all()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: b"RIFF" + content[100:], "no [GLOBAL] and [DATA]"),
        (lambda content: content[:-50], "cut short"),
        (lambda content: content.replace(b"FRAME_PERIOD:80", b"FRAME_PERIOD:0"), "PERIOD is 0"),
        (lambda content: content.replace(b"NUM_STATES:5\n", b""), "does not give NUM_STATES"),
        (lambda content: content.replace(b"LENGTH[MCP]:5", b"LENGTH[MCP]:6"), "not the size"),
        (lambda content: content.replace(b"QS is-a", b"QS is-z"), "asks is-a"),
        (lambda content: content.replace(b"leaf_3", b"leaf_9"), "leaf_9"),
        (lambda content: content.replace(b"is-a -1", b"is-a  0"), "leads to 0"),
    ],
)
def test_a_damaged_file_is_named_with_its_fault(damage, cause, tmp_path):
    path = tmp_path / "their voice.htsvoice"
    path.write_bytes(damage(htsvoice_bytes(small_voice())))
    with pytest.raises(BackendError, match=f"their voice.htsvoice: .*{re.escape(cause)}"):
        read_htsvoice(path)


def test_wide_windows_give_the_weighted_least_squares_solution():
    random, frames = np.random.default_rng(0), 9
    windows = [[1.0], [-0.2, -0.1, 0, 0.1, 0.2], [-1.0, 1.0]]
    means, variances = random.normal(size=(frames, 3)), random.uniform(0.1, 2, (frames, 3))
    counted, rows, targets = np.zeros((3, frames), bool), [], []
    for index, window in enumerate(windows):
        for first in range(frames - len(window) + 1):
            frame = first + len(window) // 2
            counted[index, frame], weight = True, variances[frame, index] ** -0.5
            rows.append(weight * np.pad(window, (first, frames - first - len(window))))
            targets.append(weight * means[frame, index])
    equations = Equations.of(means, variances, windows=windows, counted=counted)
    assert equations.solve()[:, 0] == pytest.approx(np.linalg.lstsq(rows, targets)[0])
    assert equations.multiply(equations.solve()) == pytest.approx(equations.target)


def test_a_million_blank_lines_among_the_trees_are_passed_over():
    blank, pdfs = " \r\n" * 1_000_000, np.array([1], "<i4").tobytes() + np.float32([3, 1]).tobytes()
    text = f'{blank}QS a {{ "*-a+*" }}{blank}{{*}}[2]{blank}"mgc_s2_1"{blank}'
    (tree,) = read_trees(text, pdfs, count=1, dims=1, voicing=False, questions=[])
    assert tree.means.tolist() == [[3]]
