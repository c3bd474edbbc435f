"""Align TIMIT's sample with HTK, from a flat start and from checked labels, and score `test`."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.tools import data, judge, report, voicewright

# What plain HTK 3.4.1 scores with one Gaussian, once its times are corrected for the window.
TARGETS = {
    "flat_within_10ms": (">=", 52.1),
    "flat_within_20ms": (">=", 79.7),
    "flat_mean_ms": ("<=", 14.8),
    "checked_within_10ms": (">=", 67.5),
    "checked_within_20ms": (">=", 87.2),
    "checked_mean_ms": ("<=", 10.8),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backend", choices=["htk", "builtin"], default="htk")
    options = parser.parse_args()
    figures = {}
    for start in ("flat", "checked"):
        with tempfile.TemporaryDirectory() as scratch:
            scores = measure(Path(scratch), options.backend, checked=start == "checked")
        figures |= {f"{start}_{name}": value for name, value in scores.items()}
    report(figures, TARGETS)


def measure(work, backend, *, checked):
    known, test, project = data("timit") / "checked", data("timit") / "test", work / "project"
    voicewright("new", project, "--language", "phones")
    labels = ["--labels", known / "labels", *["--checked"] * checked]
    voicewright("import", project, known / "audio", *labels)
    voicewright("import", project, test / "audio", "--labels", test / "phones")
    cost = voicewright("align", project, "--backend", backend)
    voicewright("export", project, "labels", "-o", work / "labels")
    return judge("boundaries", test / "labels", work / "labels") | {"cpu_s": cost.cpu_s}


if __name__ == "__main__":
    main()
