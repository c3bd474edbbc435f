"""Voices from audio and text alone, beside those from a language pack and from `letters`."""

import argparse
import tempfile
from itertools import product
from pathlib import Path

from benchmarks.tools import data, judge, report, voicewright
from support.cipher import hidden
from support.speech import write_list
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project

ROUTES = ("pack", "letters", "first-labels", "discover")
KINDS = {"draft": ["--draft"], "neural": []}
TARGETS = {
    "arctic_draft_wer_over_pack_draft": ("<=", 15),
    "arctic_neural_wer_over_pack_draft": ("<=", 15),
    "malayalam_draft_mcd_db_over_pack_draft": ("<=", 0.5),
    "malayalam_neural_mcd_db_over_pack_draft": ("<=", 0.5),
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
    for (corpus, name), kind in product((("arctic", "wer"), ("malayalam", "mcd_db")), KINDS):
        ours = figures.get(f"{corpus}_discover_{kind}_{name}")
        if ours and (packs := figures.get(f"{corpus}_pack_draft_{name}")):
            figures[f"{corpus}_{kind}_{name}_over_pack_draft"] = ours - packs
    if cpu_s := figures.get("arctic_discover_draft_cpu_s"):
        figures["arctic_cpu_min_per_hour"] = cpu_s / figures["arctic_discover_draft_speech_min"]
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
    scoring = work / "truth.txt", "--natural", test / "audio"
    return scored(work, "en", route, train / "audio", taught, asked, scoring)


def malayalam(work, route, tune):
    audio = data("malayalam") / "audio"
    taught, asked = parted(texts(data("malayalam") / "metadata.csv"), 5)
    if tune:
        taught, asked = parted(taught, 5)
    scoring = work / "asked.txt", "--natural", audio, "--no-wer"
    return scored(work, "ml", route, audio, taught, asked, scoring)


CORPORA = {"arctic": arctic, "malayalam": malayalam}


def texts(path):
    return {line.name: line.text for line in read_named_lines(path, Decoder())}


def parted(whole, every):
    held_out = dict([*whole.items()][every - 1 :: every])
    return {name: text for name, text in whole.items() if name not in held_out}, held_out


def scored(work, pack, route, audio, taught, asked, scoring):
    """Only `discover` goes on to the neural voice. Costs count from the import."""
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
    figures = {}
    for kind, flags in [*KINDS.items()][: 1 + (route == "discover")]:
        costs.append(voicewright("build", project, *flags))
        with Project(project) as built:
            voice = [voice for voice in built.voices.all() if not voice.is_hybrid][-1]
        said = "--text", work / "asked.txt", "-o", work / kind, "--voice", voice.name
        voicewright("say", project, *said)
        own = judge("speech", work / kind, *scoring)
        own |= {"cpu_s": sum(c.cpu_s for c in costs), "speech_min": voice.report.speech_s / 60}
        figures |= {f"{kind}_{name}": value for name, value in own.items()}
    return figures


if __name__ == "__main__":
    main()
