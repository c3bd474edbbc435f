"""Compare what we generate from two real .htsvoice files with what hts_engine does."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.tools import data, report
from support.toolkits import debian_voice, engine_output
from voicewright_backends.voice.htsvoice_reader import read_htsvoice

LIMITS = {"lengths_differing": 0, "voicing_differing": 0, "mcep_error_ppm": 10, "lf0_error_ppm": 10}


def main():
    voices = {"debian": debian_voice(), "demo": data("arctic-slt") / "hts-demo.htsvoice"}
    figures, targets = {}, {}
    for name, path in voices.items():
        with tempfile.TemporaryDirectory() as scratch:
            worst = np.max(list(compare(read_htsvoice(path), Path(scratch))), axis=0)
        for (measure, limit), value in zip(LIMITS.items(), worst, strict=True):
            figures[f"{name}_{measure}"], targets[f"{name}_{measure}"] = value, ("<=", limit)
    report(figures, targets)


def compare(voice, work):
    """Yield each sentence's differences. Errors are absolute, in millionths."""
    for path in sorted((data("arctic-slt") / "test" / "full-labels").glob("*.lab")):
        labels = [line.split()[2] for line in path.read_text(encoding="utf-8").splitlines()]
        ends_s, spectrum, log_f0, _ = engine_output(voice.content, labels, work)
        ours = voice.tracks(labels)
        theirs = np.round(np.diff([0, *ends_s]) * 1000 / voice.coding.frame_shift_ms)
        yield (
            (ours.frames.sum(axis=1) != theirs).sum(),
            (np.isnan(ours.log_f0) != np.isnan(log_f0)).sum(),
            1e6 * np.abs(ours.spectrum.ravel() - spectrum).max(),
            1e6 * np.nanmax(np.abs(ours.log_f0 - log_f0)),
        )


if __name__ == "__main__":
    main()
