"""Score the aligner: boundaries on TIMIT, swapped transcripts and a long recording on ARCTIC."""

import shutil

import numpy as np
import soundfile

from benchmarks.tools import data, judge, measured_parts, report, voicewright
from voicewright.evaluation.boundaries import compare
from voicewright.formats.labels import read_labels
from voicewright.formats.text import Decoder
from voicewright.formats.tiers import PHONES, find_tier
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.project import Project
from voicewright.project.review import Review
from voicewright.workflow.state.status import project_status

TARGETS = {
    "flat_within_20ms": (">=", 83),
    "flat_compared": (">=", 99),
    "checked_within_20ms": (">=", 91),
    "checked_compared": (">=", 99),
    "swapped_named": (">=", 4),
    "others_named": ("<=", 10),
    "long_peak_mb": ("<=", 2000),
}


def main():
    parts = {"timit": timit, "swapped": swapped, "long": long}
    report(measured_parts(parts, __doc__), TARGETS)


def timit(work):
    known, test, figures = data("timit") / "checked", data("timit") / "test", {}
    for name, flags in (("flat", []), ("checked", ["--checked"])):
        folder = work / name
        voicewright("new", folder, "--language", "phones")
        voicewright("import", folder, known / "audio", "--labels", known / "labels", *flags)
        voicewright("import", folder, test / "audio", "--labels", test / "phones")
        cost = voicewright("align", folder)
        voicewright("export", folder, "labels", "-o", folder / "out")
        scores = judge("boundaries", test / "labels", folder / "out") | {"cpu_s": cost.cpu_s}
        figures |= {f"{name}_{key}": value for key, value in scores.items()}
    with Project(work / "checked") as project:
        latest = Review(project.database).rounds()[-1]
    for stage in ("aligned", "shifted", "refined"):
        figures[f"cross_validated_{stage}"] = getattr(latest, stage)
    return figures | doubts_against_errors(work / "flat", known / "labels")


def doubts_against_errors(folder, labels):
    """Return how many boundaries are over 20 ms out, among the doubted ones and the rest."""
    wrong = {True: [], False: []}
    with Project(folder) as project:
        found, doubts = project_status(project), Review(project.database).doubts()
        for entry in found.entries:
            if (path := labels / f"{entry.name}.lab").exists():
                take = entry.prompt.take.id
                ours = find_tier(project.annotations.tiers(take, AUTOMATIC), PHONES).intervals
                theirs = read_labels(path, Decoder())[entry.name].tiers[0].intervals
                doubted = {place.time_s for place in doubts[take].places}
                for shift in compare(theirs, ours, found.pack.phone_set).shifts:
                    wrong[shift.time_s in doubted].append(abs(shift.shift_ms) > 20)
    return {
        "doubted_boundaries": len(wrong[True]),
        "wrong_among_doubted": 100 * np.mean(wrong[True]),
        "wrong_among_others": 100 * np.mean(wrong[False]),
    }


def arctic():
    train = data("arctic-slt") / "train"
    audio = {path.stem: path for path in (train / "audio").iterdir()}
    lines = read_named_lines(train / "txt.done.data", Decoder())
    return [(audio[line.name], line.text) for line in lines]


def swapped(work):
    paths, texts = map(list, zip(*arctic()[:200], strict=True))
    # Texts of like length change places, since those are the hardest to notice.
    by_length = sorted(range(200), key=lambda number: len(texts[number]))
    chosen = [*by_length[30:32], *by_length[150:152]]
    for a, b in (chosen[:2], chosen[2:]):
        texts[a], texts[b] = texts[b], texts[a]
    (work / "audio").mkdir()
    for path, text in zip(paths, texts, strict=True):
        shutil.copy(path, work / "audio")
        (work / "audio" / f"{path.stem}.txt").write_text(text, encoding="utf-8")
    voicewright("new", work / "project", "--language", "en")
    voicewright("import", work / "project", work / "audio")
    voicewright("build", work / "project", "--draft")
    with Project(work / "project") as project:
        voice = project.voices.all()[-1].report
    named, wrong = {item.name for item in voice.set_aside}, {paths[n].stem for n in chosen}
    return {
        "swapped_named": len(named & wrong),
        "others_named": len(named - wrong),
        "trained_on": voice.utterances,
    }


def long(work):
    """Join sentences into 20 minutes, align that alone, and see where it would be cut."""
    from voicewright.workflow.editing.split import sentences_of

    sounds, texts = [], []
    for path, text in arctic():
        if sum(map(len, sounds)) < 1200 * 16000:
            sounds.append(soundfile.read(path, dtype="int16")[0])
            texts.append(text)
    (work / "audio").mkdir()
    soundfile.write(work / "audio" / "long.wav", np.concatenate(sounds), 16000)
    (work / "audio" / "long.txt").write_text("\n".join(texts), encoding="utf-8")
    voicewright("new", work / "project", "--language", "en")
    voicewright("import", work / "project", work / "audio")
    cost = voicewright("align", work / "project")
    with Project(work / "project") as project:
        sentences = sentences_of(project, project_status(project).entries[0])
    joins_s = np.cumsum([len(sound) for sound in sounds]) / 16000
    truth = dict(zip(np.cumsum([len(text.split()) for text in texts]), joins_s, strict=True))
    words = np.cumsum([len(sentence.label.split()) for sentence in sentences])
    errors_s = [
        abs(s.end_s - truth[n]) for s, n in zip(sentences, words, strict=True) if n in truth
    ]
    return {
        "long_peak_mb": cost.peak_mb,
        "long_cpu_s": cost.cpu_s,
        "long_joined": len(texts),
        "long_sentences": len(sentences),
        "long_cuts_at_joins": len(errors_s),
        "long_cuts_within_250ms": 100 * np.mean(np.array(errors_s) < 0.25),
    }


if __name__ == "__main__":
    main()
