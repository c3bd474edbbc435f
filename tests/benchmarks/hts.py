"""Train on the first ARCTIC slt sentences with HTS, and score sentences that it never saw."""

import argparse
import shutil
import tempfile
from pathlib import Path

from benchmarks.tools import data, judge, report, voicewright

# What the HTS 2.3 demo's voice scores from the same sentences.
TARGETS = {
    200: {"wer": 48.4, "mcd_db": 7.11, "f0_rmse_hz": 17.7, "predicted_mos": 2.17},
    1000: {"wer": 30.2, "mcd_db": 6.68, "f0_rmse_hz": 14.8, "predicted_mos": 2.57},
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sentences", type=int, choices=TARGETS, default=200)
    parser.add_argument("--backend", choices=["hts", "builtin"], default="hts")
    parser.add_argument("--player", choices=["builtin", "hts_engine"], default="builtin")
    options = parser.parse_args()
    limits = TARGETS[options.sentences].items()
    targets = {name: (">=" if name == "predicted_mos" else "<=", limit) for name, limit in limits}
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(Path(scratch), options), targets)


def measure(work, options):
    train, test = data("arctic-slt") / "train", data("arctic-slt") / "test"
    lines = (train / "txt.done.data").read_text(encoding="utf-8").splitlines()[: options.sentences]
    (work / "text.txt").write_text("\n".join(lines), encoding="utf-8")
    (work / "audio").mkdir()
    for line in lines:
        shutil.copy(next((train / "audio").glob(f"{line.split()[1]}.*")), work / "audio")

    project, asked = work / "project", test / "txt.done.data"
    voicewright("new", project, "--language", "en")
    voicewright("import", project, work / "audio", "--text", work / "text.txt")
    voicewright("align", project)
    cost = voicewright("train", project, "--backend", options.backend)
    voicewright("say", project, "--text", asked, "--player", options.player, "-o", work / "said")
    figures = judge("speech", work / "said", asked, "--natural", test / "audio", "--mos")
    return figures | {"training_cpu_s": cost.cpu_s, "largest_process_mb": cost.peak_mb}


if __name__ == "__main__":
    main()
