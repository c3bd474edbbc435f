"""A voice from Malayalam script, scored on sentences that it was not trained on."""

import shutil
import sys
import tempfile
from pathlib import Path

import soundfile

from benchmarks.tools import data, judge, report, voicewright

MIXED = "എന്റെ പുതിയ computer ഇന്ന് office-ൽ എത്തി, വില ₹25,000."
HELD_OUT_EVERY = 12


def measure(folder):
    corpus, project = data("malayalam"), folder / "project"
    lines = (corpus / "metadata.csv").read_text(encoding="utf-8").splitlines()
    unseen = lines[5::HELD_OUT_EVERY]
    held_out = {line.split("|")[0] for line in unseen}
    for path in (corpus / "audio").iterdir():
        part = folder / ("natural" if path.stem in held_out else "audio")
        part.mkdir(exist_ok=True)
        shutil.copy(path, part)
    training = (line for line in lines if line not in unseen)
    (folder / "train.txt").write_text("\n".join(training), encoding="utf-8")
    festival = ('( {} "{}" )\n'.format(*line.replace('"', "").split("|")) for line in unseen)
    (folder / "test.txt").write_text("".join(festival), encoding="utf-8")
    voicewright("new", project, "--language", "ml")
    voicewright("import", project, folder / "audio", "--text", folder / "train.txt")
    cost = voicewright("build", project, "--draft")
    voicewright("say", project, "--text", folder / "test.txt", "-o", folder / "said")
    voicewright("say", project, MIXED, "-o", folder / "mixed.wav")
    natural = "--natural", folder / "natural", "--no-wer"
    scores = judge("speech", folder / "said", folder / "test.txt", *natural)
    mixed_s = soundfile.info(folder / "mixed.wav").duration
    return {"build_cpu_s": cost.cpu_s, **scores, "mixed_sentence_s": mixed_s}


if __name__ == "__main__":
    # Name a new folder to keep the project and its speech, and listen to them.
    with tempfile.TemporaryDirectory() as scratch:
        place = Path(sys.argv[1] if sys.argv[1:] else scratch)
        place.mkdir(parents=True, exist_ok=True)
        report(measure(place), {})
