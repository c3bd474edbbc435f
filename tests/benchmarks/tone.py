"""Build Mboshi voices with tone modelled, with toned vowels as letters, and with no tone marks,
and compare their pitch with the speaker's on sentences that they never saw."""

import argparse
import tempfile
import unicodedata
from collections import defaultdict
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
from voicewright.workflow.training.score import _natural, _synthesise
from voicewright_backends.signal.pitch import speaker_range
from voicewright_backends.signal.scoring_analysis import scoring_coding, scoring_features

WAYS = "tone", "letters", "unmarked"
KINDS = "hmm", "neural", "hybrid"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", choices=["mboshi", "mboshi-tuning"], default="mboshi")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=WAYS)
    parser.add_argument("--draft", action="store_true", help="build only the HMM voices")
    parser.add_argument("--keep", type=Path, help="a new folder for the projects")
    options, tracks = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as scratch:
        for way in options.ways:
            (work := (options.keep or Path(scratch)) / way).mkdir(parents=True)
            tracks[way] = measure(work, CORPORA[options.corpus](work), way, draft=options.draft)
    figures = pitch_figures(tracks)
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
    # Mboshi's apostrophe stands for an elided vowel, and is no glottal stop.
    with (project / "language.toml").open("a", encoding="utf-8") as pack:
        pack.write('[spelling.letters]\n"\'" = ""\n')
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
    return pitch_tracks(project, names)


def _spelled(source, target, way):
    text = source.read_text(encoding="utf-8")
    if way == "unmarked":
        text = unicodedata.normalize("NFD", text).replace("\N{COMBINING ACUTE ACCENT}", "")
    target.write_text(text, encoding="utf-8")
    return target


def pitch_tracks(folder, names):
    """Return F0 in Hz, by voice and sentence. The voice "natural" is the speaker."""
    tracks = defaultdict(dict)
    with Project(folder) as project:
        _, labelled = labelled_corpus(project, project_status(project), front_end_of(project))
        voices = dict(zip(KINDS, map(load_voice, project.voices.all()), strict=False))
        for item in (item for item in labelled if item.recording.name in names):
            name, coding = item.recording.name, scoring_coding(item.recording.sample_rate)
            natural = tracks["natural"][name] = _natural(item.recording)[:, -1]
            for kind, voice in voices.items():
                samples = _synthesise(voice, item, coding.sample_rate)
                features = scoring_features(samples, coding, speaker_range([natural]))
                tracks[kind][name] = features[:, -1]
    return tracks


def pitch_figures(tracks):
    """Compare the ways over the same frames: those that the speaker and all of them voice."""
    first, figures = next(iter(tracks.values())), {}
    names = sorted(set.intersection(*(set(own["natural"]) for own in tracks.values())))
    for kind in (kind for kind in KINDS if kind in first):
        sentences = []
        for name in names:
            rows = [first["natural"][name], *(own[kind][name] for own in tracks.values())]
            f0_hz = np.array([row[: min(map(len, rows))] for row in rows])
            sentences.append(f0_hz[:, f0_hz.min(axis=0) > 0])
        f0_hz = np.hstack(sentences)
        within = np.mean([np.corrcoef(np.log(sentence))[0] for sentence in sentences], axis=0)
        for row, way in enumerate(tracks, start=1):
            figures[f"{way}_{kind}_f0_rmse_hz"] = np.sqrt(np.mean((f0_hz[row] - f0_hz[0]) ** 2))
            figures[f"{way}_{kind}_f0_r"] = np.corrcoef(np.log(f0_hz))[0, row]
            figures[f"{way}_{kind}_f0_sentence_r"] = within[row]
    return figures | {"sentences": len(names)}


if __name__ == "__main__":
    main()
