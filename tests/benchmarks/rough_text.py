"""Cutting a long recording whose text matches only roughly: accuracy, and time up to three hours.

Sentences are joined, with 5% of them left out of the text and another 5% out of the speech. Their
true times come from aligning the separate sentences. The method was tuned with seed 1 on the first
200 ARCTIC sentences and the first 150 Urdu ones, so the figures use other sentences and seeds.
"""

from dataclasses import replace

import numpy as np
import soundfile

from benchmarks.tools import data, measured_parts, report, voicewright
from support.rough_text import aligned_sentences, join, score
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project
from voicewright.workflow.state.status import project_status

_RATE, _SEEDS = 16000, (2, 3, 4)


def _sentences(work, corpus, language, chosen, mark=""):
    train, folder = data(corpus) / "train", work / "sentences"
    lines = list(read_named_lines(train / "txt.done.data", Decoder()))[chosen]
    folder.mkdir()
    for line in lines:
        audio = next((train / "audio").glob(f"{line.name}.*"))
        (folder / audio.name).symlink_to(audio)
        (folder / f"{line.name}.txt").write_text(line.text, encoding="utf-8")
    voicewright("new", work / "separate", "--language", language)
    voicewright("import", work / "separate", folder)
    voicewright("align", work / "separate")
    with Project(work / "separate") as project:
        found = aligned_sentences(project, _RATE)
    return [
        replace(found[n.name], text=found[n.name].text + mark) for n in lines if n.name in found
    ]


def _cut(place, joined, language, separator="\n"):
    """Return the clips that `split` keeps, and the costs of importing and of cutting."""
    (place / "audio").mkdir(parents=True)
    soundfile.write(place / "audio" / "long.wav", joined.samples, _RATE)
    (place / "audio" / "long.txt").write_text(separator.join(joined.lines), encoding="utf-8")
    voicewright("new", place / "project", "--language", language)
    costs = [
        voicewright("import", place / "project", place / "audio"),
        voicewright("split", place / "project"),
    ]
    with Project(place / "project") as project:
        texts = {entry.name: entry.prompt.text for entry in project_status(project).usable}
        clips = [clip for some in project.origins.clips().values() for clip in some]
    return [(c.start_s, c.end_s, texts[c.name]) for c in clips if c.name in texts], *costs


def _accuracy(work, name, sentences, language, seeds=_SEEDS, separator="\n", **damage):
    scores, counts = [], []
    for seed in seeds:
        joined = join(sentences, _RATE, seed, **damage)
        clips, *_ = _cut(work / f"{name}-{seed}", joined, language, separator)
        scores.append(score(joined, clips))
        counts.append(len(clips))
    right, wrong = 100 * np.average(scores, axis=0, weights=counts)
    return {f"{name}_right": right, f"{name}_wrong": wrong, f"{name}_clips": sum(counts)}


def _corpus(work, name, corpus, language, chosen, mark=""):
    sentences = _sentences(work, corpus, language, chosen, mark)
    bare = [replace(one, text=one.text.rstrip(".!?۔")) for one in sentences]
    return (
        _accuracy(work, name, sentences, language)
        | _accuracy(work, f"{name}_misread", sentences, language, [5], misread=0.05, repeated=0.05)
        | _accuracy(work, f"{name}_lines", bare, language, [6])
        | _accuracy(work, f"{name}_unmarked", bare, language, [7], " ")
    )


def hours(work):
    """ARCTIC's first 200 sentences last 10 minutes. They are repeated, each time in a new order."""
    sentences, figures = _sentences(work, "arctic-slt", "en", slice(200)), {}
    order = np.random.default_rng(0)
    for minutes in (20, 180):
        chosen = []
        while 0.95 * sum(len(one.samples) for one in chosen) < minutes * 60 * _RATE:
            chosen += [sentences[index] for index in order.permutation(len(sentences))[:100]]
        joined = join(chosen, _RATE, 8)
        clips, _, cutting = _cut(work / str(minutes), joined, "en")
        right, wrong = score(joined, clips)
        measured = {"length_min": len(joined.samples) / _RATE / 60}
        measured |= {"cpu_s": cutting.cpu_s, "peak_mb": cutting.peak_mb}
        measured |= {"right": 100 * right, "wrong": 100 * wrong}
        figures |= {f"{minutes}_min_{name}": value for name, value in measured.items()}
    return figures


_PARTS = {
    "arctic": lambda work: _corpus(work, "arctic", "arctic-slt", "en", slice(400, 600)),
    "urdu": lambda work: _corpus(work, "urdu", "urdu", "ur", slice(150, None), "۔"),
    "mboshi": lambda work: _corpus(work, "mboshi", "mboshi", "letters", slice(200, None), "."),
    "hours": hours,
}
_TARGETS = {f"{name}_right": (">=", 92) for name in ("arctic", "urdu")}
_TARGETS |= {f"{name}_wrong": ("<=", 1) for name in ("arctic", "urdu")}

if __name__ == "__main__":
    report(measured_parts(_PARTS, __doc__), _TARGETS)
