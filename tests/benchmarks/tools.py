"""What benchmarks share: timing the program, and scoring its files with the outside judge."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from dataclasses import dataclass
from pathlib import Path

from support.needs import ROOT, SHARED

_JUDGE_PACKAGES = (
    "torch==2.13.0 numpy soundfile soxr rapidfuzz numba pyworld pysptk pocketsphinx "
    "transformers librosa pandas matplotlib tqdm setuptools<80"
)
_JUDGE_MODELS = "distillmos xls-r-sqa resemblyzer"


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    wall_s: float
    peak_mb: float


def voicewright(*arguments, env=None):
    """Run the program in a process of its own, and return what that cost."""
    began = time.monotonic()
    command = [sys.executable, "-m", "voicewright", *map(str, arguments)]
    with subprocess.Popen(command, env=os.environ | (env or {}), stdout=sys.stderr) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"voicewright {arguments[0]} failed.")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - began, usage.ru_maxrss / 1024)


def data(name):
    if not (path := SHARED / "data" / name).exists():
        sys.exit(f"This benchmark needs ../shared/data/{name}.")
    return path


def judge(*arguments):
    """Return the figures of ../shared/tools/judge.py.

    It needs PyTorch, so it has an environment of its own: JUDGE_PYTHON's, or else .venv-judge.
    """
    command = [_judge_python(), SHARED / "tools" / "judge.py", *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def judge_sentences(corpus, folder):
    """Return naturalness, similarity, distance, MOS and word error, by ../shared/tools."""
    script, deaf = Path(__file__).with_name("judge_sentences.py"), corpus.language != "en"
    command = [
        _judge_python(),
        "-P",
        script,
        SHARED / "tools",
        corpus.asked,
        corpus.natural,
        folder,
    ]
    command += ["--no-wer"] * deaf
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def _judge_python():
    if given := os.environ.get("JUDGE_PYTHON"):
        return Path(given)
    folder = ROOT / ".venv-judge"
    python = folder / "bin" / "python"
    stamp, wanted = folder / "installed", f"{_JUDGE_PACKAGES} {_JUDGE_MODELS}"
    if not stamp.exists() or stamp.read_text() != wanted:
        venv.create(folder, with_pip=True, clear=True)
        install = [python, "-m", "pip", "install", "--quiet"]
        subprocess.run([*install, *_JUDGE_PACKAGES.split()], check=True)
        subprocess.run([*install, "--no-deps", *_JUDGE_MODELS.split()], check=True)
        stamp.write_text(wanted)
    return python


def measured_parts(parts, description):
    """Return the figures of each part, or of the one that --only names, each in a new folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=parts)
    only, figures = parser.parse_args().only, {}
    for name in [only] if only else parts:
        with tempfile.TemporaryDirectory() as scratch:
            figures |= parts[name](Path(scratch))
    return figures


def report(figures, targets):
    """Print the figures beside their (sign, limit) targets, and exit 1 if any is missed."""
    missed = False
    for name, value in figures.items():
        verdict = ""
        if name in targets:
            sign, limit = targets[name]
            met = value <= limit if sign == "<=" else value >= limit
            verdict, missed = (
                f"target {sign} {limit}: {'met' if met else 'MISSED'}",
                missed or not met,
            )
        print(f"{name:32} {value:10.3f}  {verdict}")
    sys.exit(int(missed))
