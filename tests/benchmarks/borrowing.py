"""Borrowed models against a flat start: Telugu to Malayalam, and TIMIT to ARCTIC and to TIMIT."""

import shutil

import soundfile

from benchmarks.tools import data, judge, measured_parts, report, voicewright
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project
from voicewright.workflow.alignment.model_cache import saved_models
from voicewright.workflow.alignment.transcripts import choices_of, slots_of
from voicewright.workflow.state.front_end import front_end_of
from voicewright_backends.builtin.aligner.graph import build_graph
from voicewright_backends.builtin.aligner.models import FINAL_BEAM
from voicewright_backends.builtin.aligner.search import best_path
from voicewright_backends.contracts import Recording
from voicewright_backends.signal.level import load_normalised
from voicewright_backends.signal.mfcc import mfcc

MINUTES = (1, 3, 10)


def main():
    parts = {"malayalam": malayalam, "arctic": arctic, "timit": timit}
    report(measured_parts(parts, __doc__), {})


def malayalam(work):
    lender = aligned(work / "telugu", data("telugu"))
    every = sentences(data("malayalam"), "metadata.csv")
    held_out = every[5::12]
    rest = [sentence for sentence in every if sentence not in held_out]
    return by_minutes(work, "ml", lender, rest, held_out)


def arctic(work):
    lender, corpus = (
        aligned(work / "timit", data("timit") / "checked", "--checked"),
        data("arctic-slt"),
    )
    # The settings were chosen on the first sentences, so these start half way.
    training = sentences(corpus / "train", "txt.done.data")[500:]
    held_out = sentences(corpus / "test", "txt.done.data")[::2]
    return by_minutes(work, "en", lender, training, held_out, corpus / "train" / "labels")


def timit(work):
    """The one case with boundaries that people placed: other speakers of the lender's language."""
    lender, test = (
        aligned(work / "lender", data("timit") / "checked", "--checked"),
        data("timit") / "test",
    )
    figures = {}
    for start, flags in (("flat", []), ("borrowed", ["--borrow", lender])):
        voicewright("new", work / start, "--language", "phones")
        voicewright("import", work / start, test / "audio", "--labels", test / "phones")
        voicewright("align", work / start, *flags)
        figures[f"timit_{start}_within_20ms"] = within_20ms(work / start, test / "labels")
    return figures


def aligned(folder, corpus, *flags):
    voicewright("new", folder, "--language", "phones")
    voicewright("import", folder, corpus / "audio", "--labels", corpus / "labels", *flags)
    voicewright("align", folder)
    return folder


def sentences(corpus, text):
    audio = {path.stem: path for path in (corpus / "audio").iterdir()}
    return [(audio[line.name], line.text) for line in read_named_lines(corpus / text, Decoder())]


def by_minutes(work, language, lender, training, held_out, labels=None):
    natural, texts, figures = copied(work / "natural", held_out), work / "test.txt", {}
    lines = ('( {} "{}" )\n'.format(path.stem, text.replace('"', "")) for path, text in held_out)
    texts.write_text("".join(lines), encoding="utf-8")
    for minutes in MINUTES:
        audio = copied(work / f"audio{minutes}", first(training, minutes))
        flat, borrowed = work / f"flat{minutes}", work / f"borrowed{minutes}"
        voicewright("new", flat, "--language", language)
        voicewright("import", flat, audio)
        voicewright("build", flat, "--draft")
        shutil.copytree(flat, borrowed)
        voicewright("borrow", borrowed, lender)
        voicewright("build", borrowed, "--draft")
        for start, folder in (("flat", flat), ("borrowed", borrowed)):
            voicewright("say", folder, "--text", texts, "-o", folder / "said")
            scores = judge("speech", folder / "said", texts, "--natural", natural, "--no-wer")
            name = f"{language}_{minutes}min_{start}"
            figures[f"{name}_loglik"] = likelihood(folder, held_out)
            figures[f"{name}_mcd_db"] = scores["mcd_db"]
            if labels:
                figures[f"{name}_within_20ms"] = within_20ms(folder, labels)
    return figures


def first(every, minutes):
    left_s = 60 * minutes
    for path, text in every:
        if left_s > 0:
            left_s -= soundfile.info(path).duration
            yield path, text


def copied(folder, chosen):
    folder.mkdir()
    for path, text in chosen:
        shutil.copy(path, folder)
        (folder / f"{path.stem}.txt").write_text(text, encoding="utf-8")
    return folder


def within_20ms(folder, labels):
    voicewright("export", folder, "labels", "-o", folder / "found")
    (folder / "true").mkdir()
    for path in (folder / "found").iterdir():
        shutil.copy(labels / path.name, folder / "true")
    return judge("boundaries", folder / "true", folder / "found")["within_20ms"]


def likelihood(folder, held_out):
    """Return the best paths' log likelihood per frame. Both starts scale the features alike."""
    with Project(folder) as project:
        models, front_end = saved_models(project), front_end_of(project)
    total = frames = 0
    for path, text in held_out:
        samples, rate = soundfile.read(path)
        recording = Recording(path.stem, "", rate, len(samples) / rate, samples.copy)
        sound = load_normalised(recording, models.sample_rate)
        features = models.normaliser(mfcc(sound, models.sample_rate))
        slots = slots_of(choices_of(front_end.read(text), front_end), front_end.pack.pause)
        graph = build_graph(slots, frames=len(features), topology=models.topology)
        total += best_path(features, graph.network, models.mixtures, FINAL_BEAM)[1]
        frames += len(features)
    return total / frames


if __name__ == "__main__":
    main()
