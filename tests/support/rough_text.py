"""Sentences joined into one recording and one text, each damaged in its own way."""

import random
from dataclasses import dataclass

import numpy as np
import soxr

from voicewright.formats.tiers import WORDS, find_tier
from voicewright.project.annotations import AUTOMATIC
from voicewright.workflow.state.status import project_status

# A clip may reach this far into a neighbour's speech, or stop this far short of its own.
_TOLERANCE_S = 0.1


@dataclass(frozen=True)
class Spoken:
    """A sentence in the recording, from its first sound to its last."""

    text: str
    start_s: float
    end_s: float
    is_written: bool


@dataclass(frozen=True)
class Joined:
    samples: np.ndarray
    lines: list[str]
    spoken: list[Spoken]


@dataclass(frozen=True)
class Sentence:
    """A sentence's own recording, and the times of its first and last sounds."""

    samples: np.ndarray
    text: str
    start_s: float
    end_s: float


def aligned_sentences(project, rate):
    """Return each sentence of an aligned project, by name."""
    sentences = {}
    for entry in project_status(project).timed:
        take = entry.prompt.take
        tier = find_tier(project.annotations.tiers(take.id, AUTOMATIC), WORDS)
        words = [word for word in tier.intervals if word.label.strip()]
        samples = soxr.resample(take.samples(), take.facts.sample_rate, rate)
        sentences[entry.name] = Sentence(
            samples, entry.prompt.text, words[0].start_s, words[-1].end_s
        )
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
        samples, text, start_s, end_s = vars(sentence).values()
        if kind == "misread":
            words, others = text.split(), chance.choice(sentences).text.split()
            words[chance.randrange(max(len(words) - 1, 1))] = max(others[:-1] or others, key=len)
            lines.append(" ".join(words))
        elif kind != "unwritten":
            lines.append(text)
        for _ in range({"unspoken": 0, "twice": 2}.get(kind, 1)):
            spoken.append(
                Spoken(text, time_s + start_s, time_s + end_s, kind in {"right", "twice"})
            )
            sounds.append(samples)
            time_s += len(samples) / rate
    return Joined(np.concatenate(sounds), lines, spoken)


def score(joined, clips):
    """Return the shares of the sentences in both that were cut out rightly, and of wrong clips.

    `clips` are the (start, end, text) that were kept. A sentence is cut out rightly if one clip has
    all its speech and text and no other's. A clip is wrong unless it has exactly the text of the
    sentences in it. Clips that are parts of one sentence are judged together.
    """
    right, wrong, group = 0, [], []
    for number, clip in enumerate(clips):
        group.append(clip)
        start_s, end_s = group[0][0], clip[1]
        inside = [
            one
            for one in joined.spoken
            if one.start_s + _TOLERANCE_S < end_s and one.end_s - _TOLERANCE_S > start_s
        ]
        next_s = clips[number + 1][0] if number + 1 < len(clips) else np.inf
        if inside and next_s < inside[-1].end_s - _TOLERANCE_S:
            continue
        text, said = " ".join(c[2] for c in group), " ".join(one.text for one in inside)
        starts = inside and start_s < inside[0].start_s + _TOLERANCE_S
        ends = inside and end_s > inside[-1].end_s - _TOLERANCE_S
        if starts and ends:
            is_right = text == said
            right += is_right and len(inside) == 1 == len(group) and inside[0].is_written
        else:
            # The rest of the sentence was set aside, so this must be its start, end or middle.
            is_right = all(f" {part[2]} " in f" {said} " for part in group) and text != said
            is_right &= (said.startswith(group[0][2]) or not starts) and (
                said.endswith(group[-1][2]) or not ends
            )
        wrong += [] if is_right else group
        group = []
    return right / sum(one.is_written for one in joined.spoken), len(wrong) / max(len(clips), 1)
