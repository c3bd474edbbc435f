"""The export for Piper and sherpa-onnx: word error in both players, and agreement on Urdu news.

    python -m benchmarks.piper --english PROJECT --urdu PROJECT

Each project has a built voice: of arctic-slt's training part, and of the Urdu corpus.
"""

import argparse
import re
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.tools import data, judge, report
from support import players
from voicewright.project.project import Project
from voicewright.workflow.export.piper import export
from voicewright.workflow.export.piper.agreement import Comparison
from voicewright.workflow.synthesis.synthesiser import Synthesiser

TARGETS = {
    "piper_wer_above_studio": ("<=", 3),
    "sherpa_wer_above_studio": ("<=", 3),
    "urdu_news_words_percent": (">=", 95),
}


def exported(name, project, folder):
    """Export the last neural voice. Return the figures, the voice and the file's front end."""
    voice = [voice for voice in project.voices.all() if voice.is_neural][-1]
    graphs, write = [], export.speech_model
    export.speech_model = lambda text, *rest: graphs.append(text) or write(text, *rest)
    began = time.process_time()
    own = export.export_piper(project, folder, print, voice.name)
    export.speech_model = write
    figures = {
        "export_cpu_s": time.process_time() - began,
        "size_mb": (folder / f"{own.name}.onnx").stat().st_size / 1e6,
        "held_out_words_percent": 100 * own.running_words.share,
        "made_up_words_percent": 100 * own.new_words.share,
        "numbers_percent": 100 * own.numbers.share,
    }
    return {f"{name}_{key}": value for key, value in figures.items()}, voice, graphs[0]


def english(project, place):
    figures, voice, _ = exported("english", project, place / "english")
    listed = data("arctic-slt") / "test" / "txt.done.data"
    lines = re.findall(r'\( *(\S+) "(.*)"', listed.read_text(encoding="utf-8"))
    studio = Synthesiser(voice)
    rate = studio.voice.coding.sample_rate
    speakers = {
        "studio": lambda: lambda text: studio.say(text).samples,
        "piper": lambda: players.piper(place / "english"),
        "sherpa": lambda: players.sherpa(place / "english"),
    }
    for name, load in speakers.items():
        (folder := place / name).mkdir(exist_ok=True)
        began, say, seconds = time.process_time(), load(), 0
        loaded = time.process_time()
        for stem, text in lines:
            samples = say(text)
            soundfile.write(folder / f"{stem}.wav", samples, rate)
            seconds += len(samples) / rate
        if name != "studio":
            figures[f"{name}_load_cpu_s"] = loaded - began
        figures[f"{name}_times_real_time"] = seconds / (time.process_time() - loaded)
        figures[f"{name}_wer"] = judge("speech", folder, listed)["wer"]
    for name in ("piper", "sherpa"):
        figures[f"{name}_wer_above_studio"] = figures[f"{name}_wer"] - figures["studio_wer"]
    return figures


def urdu(project, place):
    figures, _, graph = exported("urdu", project, place / "urdu")
    news = (data("news") / "ur.txt").read_text(encoding="utf-8").splitlines()
    comparison, inputs = Comparison(graph), players.NetworkInputs(graph)
    figures["urdu_news_words_percent"] = 100 * comparison.running_words(news).share
    figures["urdu_news_lines_percent"] = 100 * np.mean([*map(inputs.agree, news[::5])])
    return figures


def main():
    parser, parts, figures = argparse.ArgumentParser(description=__doc__), (english, urdu), {}
    for part in parts:
        parser.add_argument(f"--{part.__name__}", type=Path, metavar="PROJECT")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the files")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts:
            if folder := getattr(options, part.__name__):
                with Project(folder) as project:
                    figures |= part(project, options.keep or Path(scratch))
    report(figures, TARGETS)


if __name__ == "__main__":
    main()
