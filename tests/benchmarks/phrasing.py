"""Predicted pauses against the speaker's own, by cross-validation on each corpus's `train` part."""

import time
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from benchmarks.tools import data, measured_parts, report, voicewright
from voicewright.language.phrasing_training import phrase_lengths, stretches, train_phrasing
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import project_status
from voicewright.workflow.training.labels import labels_by_name

LANGUAGES = {
    "urdu": "ur",
    "arctic-slt": "en",
    "kathleen": "en",
    "mboshi": "letters",
    "arabic-read": "ar",
}
FOLDS = 10


def main():
    report(measured_parts({name: partial(corpus, name) for name in LANGUAGES}, __doc__), {})


def corpus(name, work):
    source, folder = data(name) / "train", work / "project"
    voicewright("new", folder, "--language", LANGUAGES[name])
    voicewright("import", folder, source / "audio", "--text", source / "txt.done.data")
    voicewright("align", folder)
    with Project(folder) as project:
        front_end = front_end_of(project)
        labels = labels_by_name(project, project_status(project), front_end)
    figures = measure([made.spoken for made in labels.values()], front_end.pack)
    return {f"{name} {key}": value for key, value in figures.items()}


def learned(training, pack):
    return partial(train_phrasing(training, pack).breaks, pack=pack)


def even(training, pack):
    """Phrases of equal length, and about as many of them as the speaker makes."""
    parts = [part for words in training for part in stretches(words, pack)]
    sizes = np.array([sum(word.syllables for word in part) for part in parts])
    wanted = sum(len(phrase_lengths(part)) - 1 for part in parts)
    limit = min(range(4, 100), key=lambda limit: abs(((sizes - 1) // limit).sum() - wanted))

    def breaks(part):
        ends = np.cumsum([word.syllables for word in part])
        cuts = np.linspace(0, ends[-1], (ends[-1] - 1) // limit + 2)[1:-1]
        return {abs(ends[:-1] - cut).argmin() for cut in cuts if len(part) > 1}

    return breaks


def chinks(training, pack):
    """The content-function rule: after a postposition, or else before another function word."""

    def breaks(part):
        classes = [pack.word_class(word.text) for word in part]
        return [
            n
            for n, (left, right) in enumerate(pairwise(classes))
            if (left == "postp" and right != "postp")
            or (left == "content" and right not in {"content", "postp", "aux"})
        ]

    return breaks


def punctuation(training, pack):
    return lambda part: []


def measure(recordings, pack):
    """Only boundaries without punctuation are scored: the voice always pauses at the others."""
    began = time.process_time()
    train_phrasing(recordings, pack)
    figures = {"training CPU, s": time.process_time() - began}
    for method in learned, even, chinks, punctuation:
        own, predicted = [], []
        for fold in range(FOLDS):
            breaks = method([r for n, r in enumerate(recordings) if n % FOLDS != fold], pack)
            for part in (p for words in recordings[fold::FOLDS] for p in stretches(words, pack)):
                chosen = breaks(part)
                own.append(part)
                predicted.append([replace(w, paused=n in chosen) for n, w in enumerate(part)])
        truth, said = pauses(own), pauses(predicted)
        hits = (truth & said).sum()
        scores = {
            "precision": 100 * hits / max(said.sum(), 1),
            "recall": 100 * hits / max(truth.sum(), 1),
            "F": 200 * hits / max(said.sum() + truth.sum(), 1),
        }
        figures |= {"boundaries": len(truth)} | described("speaker", own)
        figures |= described(method.__name__, predicted)
        figures |= {f"{method.__name__} {key}": value for key, value in scores.items()}
    return figures


def pauses(parts):
    return np.array([word.paused for part in parts for word in part[:-1]])


def described(name, parts):
    """The number of pauses, and percentiles of the phrases' lengths in syllables."""
    lengths = [length for part in parts for length in phrase_lengths(part)]
    percentiles = {f"{name} length {q}%": np.percentile(lengths, q) for q in (10, 50, 90, 100)}
    return {f"{name} pauses": pauses(parts).sum()} | percentiles


if __name__ == "__main__":
    main()
