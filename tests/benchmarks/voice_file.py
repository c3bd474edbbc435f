"""Time opening a voice file, and measure the memory of reading a short and a long document.

Give it an Urdu voice file. The documents are ../shared/data/news/ur.txt, cut to length.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import soundfile

from benchmarks.tools import data, report, voicewright

CHARACTERS = {"short": 3_000, "long": 60_000}
TARGETS = {"peak_growth": ("<=", 1.15)}
_OPEN = """
import sys, time, pathlib
from voicewright.workflow.synthesis.voice_file import open_voice_file
began = time.process_time()
open_voice_file(pathlib.Path(sys.argv[1]))
print(time.process_time() - began)
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice_file", type=Path)
    file, figures = parser.parse_args().voice_file, {}
    text = data("news/ur.txt").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        document, audio = Path(scratch, "a.txt"), Path(scratch, "a.mp3")
        os.environ["VOICEWRIGHT_VOICE_CACHE"] = scratch
        for name in ("first_opening_cpu_s", "later_opening_cpu_s"):
            figures[name] = float(subprocess.check_output([sys.executable, "-c", _OPEN, file]))
        for name, size in CHARACTERS.items():
            document.write_text(text[:size], encoding="utf-8")
            cost = voicewright("say", file, "--document", document, "-o", audio)
            figures[f"{name}_minutes"] = soundfile.info(audio).duration / 60
            figures[f"{name}_cpu_s"], figures[f"{name}_peak_mb"] = cost.cpu_s, cost.peak_mb
    report(figures | {"peak_growth": figures["long_peak_mb"] / figures["short_peak_mb"]}, TARGETS)


if __name__ == "__main__":
    main()
