"""Build drafts from ten hours of speech and from an eighth of that, and compare their costs.

The speech is made from ARCTIC slt. Each utterance joins the start of one sentence to the end of
another, between words, so its contexts are new; its speed, tilt and noise are changed too.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import scipy.signal
import soundfile
import soxr

from benchmarks.speed import imported, newest
from benchmarks.tools import report, voicewright
from voicewright.formats.tiers import WORDS
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.project import Project
from voicewright.workflow.state.status import project_status

TARGETS = {"peak_mb": ("<=", 4000), "growth_over_data": ("<=", 1), "used_share": (">=", 0.95)}
SMALLER = 8
SENTENCES_AN_HOUR = 1200
RATE = 16000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(Path(scratch), options.hours), TARGETS)


def measure(work, hours):
    # This build also compiles the kernels, so that neither of the timed ones does.
    list(imported(work / "source", max(round(hours * SENTENCES_AN_HOUR / SMALLER), 20), {}))
    voicewright("build", work / "source", "--draft")
    sentences = words_of(work / "source")
    small, small_mb, _ = built(work / "small", sentences, hours / SMALLER)
    large, large_mb, used_s = built(work / "large", sentences, hours)
    return {
        "hours": hours,
        "used_share": used_s / 3600 / hours,
        "cpu_s": sum(cost.cpu_s for cost in large),
        "wall_s": sum(cost.wall_s for cost in large),
        "peak_mb": large_mb,
        "eighth_cpu_s": sum(cost.cpu_s for cost in small),
        "eighth_peak_mb": small_mb,
        "growth_over_data": sum(c.cpu_s for c in large) / sum(c.cpu_s for c in small) / SMALLER,
    }


def words_of(folder):
    """Return each sentence's take and the intervals of its words."""
    with Project(folder) as project:
        takes = [entry.prompt.take for entry in project_status(project).timed]
        found = [
            (take, [interval for interval in tier.intervals if interval.label])
            for take in takes
            for tier in project.annotations.tiers(take.id, AUTOMATIC)
            if tier.name == WORDS
        ]
    return [(take, words) for take, words in found if len(words) > 3]


def built(folder, sentences, hours):
    random, audio, project = np.random.default_rng(0), folder / "audio", folder / "project"
    audio.mkdir(parents=True)
    lines, seconds = [], 0.0
    while seconds < 3600 * hours:
        samples, text = spliced(random, *(sentences[n] for n in random.choice(len(sentences), 2)))
        soundfile.write(audio / f"u{len(lines)}.flac", samples, RATE)
        lines.append(f"u{len(lines)}|{text}\n")
        seconds += len(samples) / RATE
    (folder / "text.txt").write_text("".join(lines), encoding="utf-8")
    costs = [
        voicewright("new", project, "--language", "en"),
        voicewright("import", project, audio, "--text", folder / "text.txt"),
        voicewright("build", project, "--draft"),
    ]
    return costs, max(cost.peak_mb for cost in costs), newest(project).report.speech_s


def spliced(random, first, second):
    opening, closing = (
        first[1][: random.integers(2, len(first[1]))],
        second[1][random.integers(1, len(second[1]) - 1) :],
    )
    head = first[0].samples()[: round(opening[-1].end_s * RATE)]
    tail = second[0].samples()[round(closing[0].start_s * RATE) :]
    samples = soxr.resample(np.append(head, tail), RATE * random.uniform(0.93, 1.07), RATE)
    samples = scipy.signal.lfilter([1, random.uniform(-0.15, 0.15)], 1, samples)
    samples += random.normal(0, random.uniform(1e-5, 2e-4), len(samples))
    text = " ".join(word.label for word in opening + closing)
    return samples * random.uniform(0.3, 0.8) / np.abs(samples).max(), f"{text}."


if __name__ == "__main__":
    main()
