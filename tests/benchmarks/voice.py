"""Build a voice from the audio and text of ARCTIC slt, and score it on sentences it never saw."""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

from benchmarks.tools import data, judge, report, voicewright
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.language.contexts import full_context_labels
from voicewright.language.front_end import FrontEnd

TARGETS = {
    "wer": ("<=", 32),
    "mcd_db": ("<=", 6.5),
    "predicted_mos": (">=", 2.7),
    "cpu_s": ("<=", 520),
    "peak_mb": ("<=", 2000),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tune", action="store_true", help="score every tenth sentence of train")
    parser.add_argument("--hts-engine", action="store_true", help="score the .htsvoice too")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(Path(scratch), options), TARGETS)


def measure(work, options):
    train, test = data("arctic-slt") / "train", data("arctic-slt") / "test"
    text, asked, natural = train / "txt.done.data", test / "txt.done.data", test / "audio"
    if options.tune:
        lines = text.read_text(encoding="utf-8").splitlines(keepends=True)
        text, asked, natural = work / "train.txt", work / "asked.txt", train / "audio"
        asked.write_text("".join(lines[9::10]), encoding="utf-8")
        text.write_text("".join(x for n, x in enumerate(lines) if n % 10 != 9), encoding="utf-8")

    # An empty kernel cache makes compiling count, as it does on a user's first build.
    project, env = work / "project", {"NUMBA_CACHE_DIR": str(work / "kernels")}
    costs = [
        voicewright("new", project, "--language", "en", env=env),
        voicewright("import", project, train / "audio", "--text", text, env=env),
        voicewright("build", project, "--draft", env=env),
    ]
    voicewright("say", project, "--text", asked, "-o", work / "said")
    figures = judge("speech", work / "said", asked, "--natural", natural, "--mos")
    figures["cpu_s"] = sum(cost.cpu_s for cost in costs)
    figures["wall_s"] = sum(cost.wall_s for cost in costs)
    figures["peak_mb"] = max(cost.peak_mb for cost in costs)
    if options.hts_engine:
        speak_with_hts_engine(project, asked, work / "engine")
        scores = judge("speech", work / "engine", asked, "--natural", natural, "--mos")
        figures |= {f"hts_engine_{name}": value for name, value in scores.items()}
    return figures


def speak_with_hts_engine(project, asked, folder):
    voicewright("export", project, "htsvoice", "-o", folder / "v.htsvoice")
    front_end = FrontEnd.load(project / "voices" / "voice-1")
    for line in read_named_lines(asked, Decoder()):
        sentences = front_end.sentences(front_end.read(line.text))
        labels = [
            label for said in sentences for label in full_context_labels(said, front_end.pack)
        ]
        (folder / "in.lab").write_text("\n".join(labels) + "\n", encoding="utf-8")
        command = [
            shutil.which("hts_engine"),
            "-m",
            "v.htsvoice",
            "-ow",
            f"{line.name}.wav",
            "in.lab",
        ]
        subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    main()
