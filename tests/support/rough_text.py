"""Sentences joined into one recording and one text, each damaged in its own way."""

import random
from dataclasses import dataclass

import numpy as np
import soxr

from voicewright.formats.tiers import WORDS, Interval, find_tier
from voicewright.project.annotations import AUTOMATIC
from voicewright.workflow.state.status import project_status

# A clip may start or end this far inside a word.
_TOLERANCE_S = 0.1


@dataclass(frozen=True)
class Spoken:
    """A sentence in the recording."""

    text: str
    words: list[Interval]
    is_written: bool


@dataclass(frozen=True)
class Joined:
    samples: np.ndarray
    lines: list[str]
    spoken: list[Spoken]


@dataclass(frozen=True)
class Sentence:
    """A sentence's own recording, and the times of its words."""

    samples: np.ndarray
    text: str
    words: list[Interval]


def aligned_sentences(project, rate):
    """Return each sentence of an aligned project, by name."""
    sentences = {}
    for entry in project_status(project).timed:
        take = entry.prompt.take
        tier = find_tier(project.annotations.tiers(take.id, AUTOMATIC), WORDS)
        words = [word for word in tier.intervals if word.label.strip()]
        samples = soxr.resample(take.samples(), take.facts.sample_rate, rate)
        sentences[entry.name] = Sentence(samples, entry.prompt.text, words)
    return sentences


def join(sentences, rate, seed, *, unwritten=0.05, unspoken=0.05, repeated=0.0, misread=0.0):
    """Join sentences. The shares of them are left out of the text, left out of the
    speech, said twice, and written with another sentence's word in place of one of their own."""
    chance, kinds = random.Random(seed), []
    shares = {"unwritten": unwritten, "unspoken": unspoken, "twice": repeated, "misread": misread}
    for kind, share in shares.items():
        kinds += [kind] * round(share * len(sentences))
    kinds += ["right"] * (len(sentences) - len(kinds))
    chance.shuffle(kinds)
    sounds, lines, spoken, time_s = [], [], [], 0.0
    for sentence, kind in zip(sentences, kinds, strict=True):
        samples, text = sentence.samples, sentence.text
        if kind == "misread":
            words, others = text.split(), chance.choice(sentences).text.split()
            words[chance.randrange(max(len(words) - 1, 1))] = max(others[:-1] or others, key=len)
            lines.append(" ".join(words))
        elif kind != "unwritten":
            lines.append(text)
        for _ in range({"unspoken": 0, "twice": 2}.get(kind, 1)):
            timed = [Interval(time_s + a, time_s + b, word) for a, b, word in sentence.words]
            spoken.append(Spoken(text, timed, kind in {"right", "twice"}))
            sounds.append(samples)
            time_s += len(samples) / rate
    return Joined(np.concatenate(sounds), lines, spoken)


def score(joined, clips):
    """Return the shares of the sentences in both that were cut out rightly, and of wrong clips.

    `clips` are the (start, end, text) that were kept. A clip is wrong if it starts or ends inside
    a word, or if its text is not exactly the words in it. A sentence is cut out rightly if a clip
    that is not wrong has all its words and no others.
    """
    right = wrong = 0
    for start_s, end_s, text in clips:
        said, whole, cuts_word = [], [], False
        for one in joined.spoken:
            if one.words[-1].end_s < start_s or one.words[0].start_s > end_s:
                continue
            cuts_word |= any(
                word.start_s + _TOLERANCE_S < time_s < word.end_s - _TOLERANCE_S
                for word in one.words
                for time_s in (start_s, end_s)
            )
            words = [word for a, b, word in one.words if start_s < (a + b) / 2 < end_s]
            is_whole = len(words) == len(one.words)
            whole += [one] * is_whole
            said += [one.text] if is_whole else words
        if cuts_word or _letters(text) != _letters("".join(said)):
            wrong += 1
        elif len(said) == len(whole) == 1:
            right += whole[0].is_written
    return right / sum(one.is_written for one in joined.spoken), wrong / max(len(clips), 1)


def _letters(text):
    return [sign for sign in text.casefold() if sign.isalnum()]
