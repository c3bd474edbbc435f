"""Making small corpora of real speech, and checking what a voice said."""

import shutil

import numpy as np
import soxr
from pocketsphinx import Decoder

from support.needs import sample_items

# Neither these sentences nor their content words are in the sample recordings.
NEW_SENTENCES = [
    "the yellow window is open",
    "my sister likes apples",
    "bring me a glass of water",
    "we walk along the river",
    "the children sleep in the garden",
    "a small dog ran across the street",
]


def copy_sample(folder, *, every=4, longest_s=8):
    """Copy some of the sample into `folder`/audio with `folder`/text.txt; return text by name."""
    (folder / "audio").mkdir(parents=True)
    short = [item for item in sample_items() if item.audio.stat().st_size < 8000 * longest_s]
    texts = {}
    for item in short[::every]:
        shutil.copy(item.audio, folder / "audio" / f"{item.name}{item.audio.suffix}")
        texts[item.name] = item.text
    write_list(folder / "text.txt", texts)
    return texts


def write_list(path, texts):
    path.write_text("".join(f"{name}|{text}\n" for name, text in texts.items()), encoding="utf-8")


def recognise(samples, sample_rate, choices):
    """Return which of `choices` PocketSphinx hears, or an empty string."""
    decoder = Decoder(samprate=16000, loglevel="FATAL", lm=None)
    decoder.add_jsgf_string("c", f"#JSGF V1.0; grammar c; public <c> = {' | '.join(choices)};")
    decoder.activate_search("c")
    sound = np.pad(soxr.resample(np.asarray(samples, float), sample_rate, 16000), 3200)
    sound = 20000 * sound / np.abs(sound).max() + np.random.default_rng(0).normal(0, 2, len(sound))
    decoder.start_utt()
    decoder.process_raw(sound.astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr if decoder.hyp() else ""


def buzz(f0_hz, sample_rate=16000, seconds=1.0):
    """Return a vowel-like tone; `f0_hz` is a number, or one value for each sample."""
    count = round(seconds * sample_rate)
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(f0_hz, count)) / sample_rate
    harmonics = range(1, int(sample_rate / 2 / np.max(f0_hz)))
    return 0.2 * sum(np.sin(number * phase) / number for number in harmonics)


def burst(sample_rate=16000):
    """Return a second of sound that passes for speech on import: a tone between silences."""
    return np.pad(buzz(150, sample_rate, 0.5), sample_rate // 4)
