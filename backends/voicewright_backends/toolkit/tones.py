"""A few seconds of synthetic tones and noise, with known phones and times, for the self-tests."""

import numpy as np

from voicewright_backends.contracts import LabelledRecording, Recording, Segment

PAUSE = "pause"
F0_HZ = {"low": 120.0, "high": 210.0}
TIMEOUT_S = 60.0
_RATE = 8000
_WORDS = (("low", "hiss", "high"), ("high", "low", "hiss"), ("hiss", "high", "low"))


def tone_corpus() -> list[LabelledRecording]:
    """Return six recordings, in which each phone's full-context label is just its name."""
    random, corpus = np.random.default_rng(0), []
    for number, word in enumerate(2 * _WORDS):
        phones = (PAUSE, *word, PAUSE)
        sizes = random.integers(_RATE // 8, _RATE // 5, len(phones))
        f0_hz = np.repeat([F0_HZ.get(phone, 0) for phone in phones], sizes)
        phase = 2 * np.pi * np.cumsum(f0_hz) / _RATE
        buzz = sum(np.sin(harmonic * phase) / harmonic for harmonic in range(1, 16)) * (f0_hz > 0)
        noise = np.repeat([0.1 if phone == "hiss" else 0.001 for phone in phones], sizes)
        samples = 0.2 * buzz + noise * random.normal(size=len(phase))
        edges_s = (np.cumsum([0, *sizes]) / _RATE).tolist()
        recording = Recording(f"tone {number}", f"tone{number}", _RATE, edges_s[-1], samples.copy)
        segments = tuple(map(Segment, phones, phones, edges_s, edges_s[1:]))
        corpus.append(LabelledRecording(recording, segments))
    return corpus
