"""Build Mboshi voices with tone modelled, with toned vowels as letters, and with no tone marks,
and compare their pitch with the speaker's on sentences that they never saw."""

import argparse
import tempfile
import unicodedata
from pathlib import Path

import numpy as np

from benchmarks.corpora import CORPORA
from benchmarks.tools import report, voicewright
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.voice_files import load_voice
from voicewright.workflow.training.labels import labelled_corpus
from voicewright.workflow.training.score import _compare, _natural

WAYS = "tone", "letters", "unmarked"
KINDS = "hmm", "neural", "hybrid"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", choices=["mboshi", "mboshi-tuning"], default="mboshi")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS)
    parser.add_argument("--draft", action="store_true", help="build only the HMM voices")
    parser.add_argument("--keep", type=Path, help="a new folder for the projects")
    options, figures = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as scratch:
        for way in options.ways:
            (work := (options.keep or Path(scratch)) / way).mkdir(parents=True)
            own = measure(work, CORPORA[options.corpus](work), way, draft=options.draft)
            figures |= {f"{way}_{name}": value for name, value in own.items()}
    report(figures, targets(figures))


def targets(figures):
    """With tone modelled, each figure must be better than in both other ways."""
    wanted = {}
    for name in (name.removeprefix("tone_") for name in figures if name.startswith("tone_")):
        others = [round(figures[key], 3) for way in WAYS[1:] if (key := f"{way}_{name}") in figures]
        if others:
            is_error = "rmse" in name
            wanted[f"tone_{name}"] = ("<=", min(others)) if is_error else (">=", max(others))
    return wanted


def measure(work, corpus, way, *, draft):
    project = work / "project"
    voicewright("new", project, "--language", "letters")
    if way == "tone":
        voicewright("pack", project, "--tone", "unmarked-low")
    audio, _, text = corpus.imported
    voicewright("import", project, audio, "--text", _spelled(text, work / "train.txt", way))
    voicewright("build", project, *["--draft"] * draft)
    # The asked sentences come in only now, to be aligned: the voices say them with those times.
    asked = _spelled(corpus.asked, work / "test.txt", way)
    names = {line.name for line in read_named_lines(asked, Decoder())}
    (work / "natural").mkdir()
    for path in corpus.natural.iterdir():
        if path.stem in names:
            (work / "natural" / path.name).write_bytes(path.read_bytes())
    voicewright("import", project, work / "natural", "--text", asked)
    voicewright("align", project)
    return pitch_figures(project, names)


def _spelled(source, target, way):
    text = source.read_text(encoding="utf-8")
    if way == "unmarked":
        text = unicodedata.normalize("NFD", text).replace("\N{COMBINING ACUTE ACCENT}", "")
    target.write_text(text, encoding="utf-8")
    return target


def pitch_figures(folder, names):
    """Return each voice's figures, over the frames that both it and the speaker voice."""
    with Project(folder) as project:
        front_end, voices = front_end_of(project), project.voices.all()
        _, labelled = labelled_corpus(project, project_status(project), front_end)
        asked = [
            (item, _natural(item.recording)) for item in labelled if item.recording.name in names
        ]
        figures = {}
        for kind, stored in zip(KINDS, voices, strict=False):
            voice, pause = load_voice(stored), front_end.pack.pause
            tracks = [_compare(voice, *pair, pause, pesq=False).f0_hz for pair in asked]
            voiced = [track[track.min(axis=1) > 0] for track in tracks]
            f0_hz = np.vstack(voiced)
            figures[f"{kind}_f0_rmse_hz"] = np.sqrt(np.mean(np.diff(f0_hz) ** 2))
            figures[f"{kind}_f0_correlation"] = np.corrcoef(np.log(f0_hz).T)[0, 1]
    print(f"{len(asked)} of {len(names)} sentences were scored.")
    return figures


if __name__ == "__main__":
    main()
