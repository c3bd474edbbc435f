"""Build a voice from a low-pitched Telugu speaker's phones, and score every 15th sentence."""

import shutil
import tempfile
from pathlib import Path

from benchmarks.tools import data, judge, report, voicewright
from voicewright.formats.labels import read_labels
from voicewright.formats.text import Decoder


def measure(work):
    corpus, project, asked = data("telugu"), work / "project", []
    (work / "audio").mkdir()
    for number, path in enumerate(sorted((corpus / "audio").iterdir())):
        if number % 15:
            shutil.copy(path, work / "audio")
            continue
        labels = read_labels(corpus / "labels" / f"{path.stem}.lab", Decoder())[path.stem]
        asked.append(f"{path.stem}|{labels.tiers[0].text()}\n")
    (work / "asked.txt").write_text("".join(asked), encoding="utf-8")
    voicewright("new", project, "--language", "phones")
    voicewright("import", project, work / "audio", "--labels", corpus / "labels")
    cost = voicewright("build", project, "--draft")
    voicewright("say", project, "--text", work / "asked.txt", "--phones", "-o", work / "said")
    natural = ("--natural", corpus / "audio", "--no-wer", "--mos")
    return judge("speech", work / "said", work / "asked.txt", *natural) | {"cpu_s": cost.cpu_s}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(Path(scratch)), {})
