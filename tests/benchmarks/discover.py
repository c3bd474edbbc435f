"""Voices from audio and text alone, beside those from a language pack and from `letters`."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.tools import data, judge, report, voicewright
from support.cipher import hidden
from support.speech import write_list
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project

ROUTES = ("pack", "letters", "first-labels", "discover")
TARGETS = {
    "arctic_wer_over_pack": ("<=", 15),
    "malayalam_mcd_db_over_pack": ("<=", 0.5),
    "arctic_cpu_min_per_hour": ("<=", 20),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", nargs="+", choices=CORPORA, default=[*CORPORA])
    parser.add_argument("--route", nargs="+", choices=ROUTES, default=ROUTES)
    parser.add_argument("--tune", action="store_true", help="score a part of the training set")
    parser.add_argument("--keep", type=Path, help="a new folder for the projects and their speech")
    options, figures = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as scratch:
        for corpus in options.corpus:
            for route in options.route:
                work = (options.keep or Path(scratch)) / f"{corpus}-{route}"
                work.mkdir(parents=True)
                found = CORPORA[corpus](work, route, options.tune)
                figures |= {f"{corpus}_{route}_{name}": value for name, value in found.items()}
    for corpus, name in (("arctic", "wer"), ("malayalam", "mcd_db")):
        ours, packs = (figures.get(f"{corpus}_{route}_{name}") for route in ("discover", "pack"))
        if ours and packs:
            figures[f"{corpus}_{name}_over_pack"] = ours - packs
    if cpu_s := figures.get("arctic_discover_cpu_s"):
        figures["arctic_cpu_min_per_hour"] = cpu_s / figures["arctic_discover_speech_min"]
    report(figures, TARGETS)


def arctic(work, route, tune):
    """Only the `en` pack sees the real spelling."""
    train, test = data("arctic-slt") / "train", data("arctic-slt") / "test"
    taught, asked = texts(train / "txt.done.data"), texts(test / "txt.done.data")
    if tune:
        (taught, asked), test = parted(taught, 10), train
    write_list(work / "truth.txt", asked)
    if route != "pack":
        taught, asked = ({n: hidden(t) for n, t in part.items()} for part in (taught, asked))
    figures = speak(work, "en", route, train / "audio", taught, asked)
    return judge("speech", work / "said", work / "truth.txt", "--natural", test / "audio") | figures


def malayalam(work, route, tune):
    audio = data("malayalam") / "audio"
    taught, asked = parted(texts(data("malayalam") / "metadata.csv"), 5)
    if tune:
        taught, asked = parted(taught, 5)
    figures = speak(work, "ml", route, audio, taught, asked)
    natural = "--natural", audio, "--no-wer"
    return judge("speech", work / "said", work / "asked.txt", *natural) | figures


CORPORA = {"arctic": arctic, "malayalam": malayalam}


def texts(path):
    return {line.name: line.text for line in read_named_lines(path, Decoder())}


def parted(whole, every):
    held_out = dict([*whole.items()][every - 1 :: every])
    return {name: text for name, text in whole.items() if name not in held_out}, held_out


def speak(work, pack, route, audio, taught, asked):
    project, language = (
        work / "project",
        {"pack": pack, "letters": "letters"}.get(route, "discover"),
    )
    write_list(work / "taught.txt", taught)
    write_list(work / "asked.txt", asked)
    voicewright("new", project, "--language", language)
    costs = [voicewright("import", project, audio, "--text", work / "taught.txt")]
    if route == "first-labels":
        costs.append(voicewright("discover", project, "--rounds", 0))
    costs.append(voicewright("build", project, "--draft"))
    voicewright("say", project, "--text", work / "asked.txt", "-o", work / "said")
    with Project(project) as built:
        speech_s = built.voices.all()[-1].report.speech_s
    return {"cpu_s": sum(cost.cpu_s for cost in costs), "speech_min": speech_s / 60}


if __name__ == "__main__":
    main()
