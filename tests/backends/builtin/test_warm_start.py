"""Rebuilding from the cache, on made-up speech whose true sounds are known."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from voicewright_backends.builtin.trainer.trainer import BuiltinTrainer
from voicewright_backends.builtin.trainer.warm_start import Reuse
from voicewright_backends.contracts import (
    Coding,
    LabelledRecording,
    Question,
    QuestionSet,
    Recording,
    Segment,
    Workspace,
)
from voicewright_backends.signal.pitch import ANY_SPEAKER
from voicewright_backends.voice import observations

SOUNDS = {"a": 4.0, "i": -4.0, "u": 0.0, "z": 9.0}
QUESTIONS = QuestionSet(
    contexts=tuple(
        Question("", (pattern,)) for p in SOUNDS for pattern in (f"*-{p}+*", f"{p}-*", f"*+{p}")
    ),
    utterances=(),
    pause=Question("pause", ("*-pau+*",)),
)


@pytest.fixture(autouse=True)
def _frames_for_samples(monkeypatch):
    """These recordings hold their frames already, so that hundreds cost no analysis."""
    ready = (Coding(16000, 3, 0.42), ANY_SPEAKER, lambda recording: recording.load())
    monkeypatch.setattr(observations, "feature_extractor", lambda *_: ready)
    monkeypatch.setattr(observations, "_table", lambda *_: np.zeros((20, 6)))


def labels(phones):
    return [f"{a}-{b}+{c}" for a, b, c in zip(f"x{phones}", phones, f"{phones[1:]}x", strict=False)]


def utterance(number, said, written=None):
    frames = np.random.default_rng(number).normal(0, 0.5, (12 * len(said), 6))
    frames[:, :4] += np.repeat([SOUNDS[phone] for phone in said], 12)[:, None]
    frames[:, 4] = 5 + 0.1 * frames[:, 4]
    recording = Recording(str(number), str(number), 16000, 0.06 * len(said), lambda: frames)
    times = 0.06 * np.arange(len(said) + 1)
    written = written or said
    return LabelledRecording(
        recording, tuple(map(Segment, written, labels(written), times, times[1:]))
    )


def corpus(count=300):
    """Only the first ten say aia, and only the next ten say z."""
    random = np.random.default_rng(0)
    texts = ("".join(random.choice(["au", "iu", "u"], 3)) for _ in range(count - 20))
    return [utterance(n, text) for n, text in enumerate(["uaiau"] * 10 + ["uzu"] * 10 + [*texts])]


def trained(items, cache, threads=1):
    with ThreadPoolExecutor(threads) as executor:
        result = BuiltinTrainer().train(
            items, questions=QUESTIONS, workspace=Workspace(executor, cache)
        )
    return result.voice, result.figures["warm_start"]


def sound(voice, phones, place):
    ends_s = 0.06 * np.arange(1, len(phones) + 1)
    states = voice.states(labels(phones), ends_s)
    return voice.streams["mcep"].states[2].means[states.leaves["mcep"][place, 2], 0]


def speech(voice):
    parameters = voice.generate(labels("uaiauzui")).parameters
    return parameters.mcep.tolist(), parameters.f0_hz.tolist()


def test_a_corrected_label_leaves_no_trace(tmp_path):
    right = corpus()
    wrong = [replace(utterance(n, "uaiau", "uaaau"), checked=True) for n in range(10)] + right[10:]
    voice, _ = trained(wrong, tmp_path)
    assert sound(voice, "uaaau", 2) < SOUNDS["a"] - 0.5, (
        "the wrong label has taught the wrong sound"
    )
    voice, reuse = trained(right, tmp_path)
    assert reuse == Reuse.TREES
    assert sound(voice, "uaaau", 2) == pytest.approx(SOUNDS["a"], abs=0.15)
    assert sound(voice, "uaiau", 2) == pytest.approx(SOUNDS["i"], abs=0.15)


def test_a_phone_that_was_always_mislabelled_is_learned_afresh(tmp_path):
    right = corpus()
    trained(right[:10] + [utterance(n, "uzu", "uiu") for n in range(10, 20)] + right[20:], tmp_path)
    voice, reuse = trained(right, tmp_path)
    assert reuse == Reuse.NOTHING and speech(voice) == speech(trained(right, tmp_path / "new")[0])


def test_rebuilds_do_not_drift_and_redo_more_as_more_changes(tmp_path):
    items = corpus(100)
    first, _ = trained(items, tmp_path)
    for count, wanted in ((2, Reuse.TREES), (10, Reuse.FIRST_MODELS), (3, Reuse.TREES)):
        voice, reuse = trained(items[:-count], tmp_path)
        assert reuse == wanted and speech(voice) != speech(first)
    assert speech(trained(items, tmp_path, threads=3)[0]) == speech(first)

    def realigned(item):
        head, second, *rest = item.segments
        moved = (replace(head, end_s=0.03), replace(second, start_s=0.03))
        return replace(item, segments=(*moved, *rest))

    assert trained(list(map(realigned, items)), tmp_path)[1] == Reuse.NOTHING


@pytest.mark.parametrize("fault", ["gone", "cut", "loop"])
def test_a_lost_or_damaged_start_gives_the_same_voice(tmp_path, fault):
    first, _ = trained(corpus(40), tmp_path)
    (path,) = tmp_path.glob("models/*/*")
    if fault == "loop":
        with np.load(path) as archive:
            arrays = dict(archive)
        arrays["mcep.2.final"][0, 1] = 0
        np.savez(path, **arrays)
    elif fault == "cut":
        path.write_bytes(path.read_bytes()[:-99])
    else:
        path.unlink()
    voice, reuse = trained(corpus(40), tmp_path)
    assert reuse == Reuse.NOTHING and speech(voice) == speech(first)
