"""Time a first build of ARCTIC slt, a rebuild after corrections, the neural stage, and speaking.

CPU times hold on a busy machine. Wall times need a quiet one.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.tools import data, report, voicewright
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.annotations import AUTOMATIC
from voicewright.project.project import Project
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.training.held_out import held_out_names

# The HTS 2.3 demo's CPU seconds on the same 1,000 sentences.
HTS_CPU_S = 5205
TARGETS = {
    "draft_cpu_s": ("<=", HTS_CPU_S / 25),
    "draft_wall_over_cpu": ("<=", 0.6),
    "rebuild_over_build": ("<=", 0.2),
    "rebuild_mcd_excess_db": ("<=", 0.05),
    "draft_over_hts_engine": (">=", 1),
    "draft_first_sound_ms": ("<=", 150),
    "neural_cpu_s": ("<=", HTS_CPU_S / 8),
    "neural_over_hts_engine": (">=", 0.5),
    "neural_first_sound_ms": ("<=", 150),
}
CORRECTED = 10


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sentences", type=int, default=1000)
    parser.add_argument("--draft", action="store_true", help="leave out the neural stage")
    parser.add_argument(
        "--compiled", action="store_true", help="start with the kernels as they are"
    )
    parser.add_argument("--hts", type=int, metavar="SENTENCES", help="time real HTS on so many")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(Path(scratch), options), TARGETS)


def measure(work, options):
    # An empty kernel cache makes compiling count, as it does on a user's first build.
    env = {} if options.compiled else {"NUMBA_CACHE_DIR": str(work / "kernels")}
    project = work / "project"
    costs = [*imported(project, options.sentences, env)]
    costs.append(build := voicewright("build", project, "--draft", env=env))
    cpu_s, wall_s = sum(cost.cpu_s for cost in costs), sum(cost.wall_s for cost in costs)
    figures = {"draft_cpu_s": cpu_s, "draft_wall_s": wall_s, "draft_wall_over_cpu": wall_s / cpu_s}
    figures |= {"draft_peak_mb": build.peak_mb, "build_cpu_s": build.cpu_s}
    figures |= rebuilding(project, build, env)
    engine = engine_speed(work, project)
    figures |= engine | speaking("draft", project, engine)
    if not options.draft:
        cost = voicewright("train", project, "--backend", "neural", env=env)
        figures |= {"neural_cpu_s": cost.cpu_s, "neural_wall_s": cost.wall_s}
        figures |= speaking("neural", project, engine)
    if options.hts:
        figures |= against_hts(work / "small", options.hts, env)
    return figures


def imported(project, sentences, env):
    source = data("arctic-slt") / "train"
    audio, text = source / "audio", source / "txt.done.data"
    lines = text.read_text(encoding="utf-8").splitlines()
    if sentences < len(lines):
        audio, text = project.with_suffix(".audio"), project.with_suffix(".txt")
        text.write_text("\n".join(lines[:sentences]), encoding="utf-8")
        audio.mkdir()
        for line in lines[:sentences]:
            shutil.copy(next((source / "audio").glob(f"{line.split()[1]}.*")), audio)
    yield voicewright("new", project, "--language", "en", env=env)
    yield voicewright("import", project, audio, "--text", text, env=env)


def newest(folder):
    with Project(folder) as project:
        return project.voices.all()[-1]


def rebuilding(project, build, env):
    """Compare a rebuild's cost with the first build's, and its scores with a cold training's."""
    correct(project)
    cost, warm = voicewright("build", project, "--draft", env=env), newest(project).report.scores
    shutil.rmtree(project / "cache" / "models")
    voicewright("train", project, env=env)
    cold = newest(project).report.scores
    return {
        "rebuild_cpu_s": cost.cpu_s,
        "rebuild_over_build": cost.cpu_s / build.cpu_s,
        "rebuild_mcd_db": warm.mcd_db,
        "rebuild_mcd_excess_db": warm.mcd_db - cold.mcd_db,
        "rebuild_f0_excess_hz": warm.f0_rmse_hz - cold.f0_rmse_hz,
    }


def correct(folder):
    """Move every boundary of some training sentences by 10 ms, and mark them as checked."""

    def moved(tier):
        inner = [interval.end_s + 0.01 for interval in tier.intervals[:-1]]
        edges = np.minimum([tier.intervals[0].start_s, *inner, np.inf], tier.intervals[-1].end_s)
        spans = zip(tier.intervals, edges.tolist(), edges[1:].tolist(), strict=False)
        intervals = (old._replace(start_s=a, end_s=b) for old, a, b in spans if b > a)
        return replace(tier, intervals=tuple(intervals))

    with Project(folder) as project:
        held = held_out_names(project)
        entries = [entry for entry in project_status(project).timed if entry.name not in held]
        for entry in entries[:: len(entries) // CORRECTED][:CORRECTED]:
            tiers = project.annotations.tiers(entry.prompt.take.id, AUTOMATIC)
            project.annotations.put(
                entry.prompt.take.id, "benchmark", list(map(moved, tiers)), checked=True
            )


def sentences():
    lines = read_named_lines(data("arctic-slt") / "test" / "txt.done.data", Decoder())
    return [line.text for line in lines]


def speaking(kind, project, engine):
    """From text to samples. The first sound is the slowest of any sentence, and of all as one."""
    speaker, texts = Synthesiser(newest(project)), sentences()
    speaker.warm_up()
    began = time.process_time()
    seconds = sum(len(said.samples) / said.sample_rate for said in map(speaker.say, texts))
    speed, waits = seconds / (time.process_time() - began), []
    for text in [*texts, " ".join(texts)]:
        began = time.process_time()
        next(speaker.chunks(text))
        waits.append(time.process_time() - began)
    figures = {f"{kind}_times_real_time": speed, f"{kind}_first_sound_ms": 1000 * max(waits)}
    return figures | ({f"{kind}_over_hts_engine": speed / max(engine.values())} if engine else {})


def engine_speed(work, project):
    """hts_engine's times real time with our voice and with the HTS demo's, less its loading."""
    if not (engine := shutil.which("hts_engine")):
        print("hts_engine is not installed, so speaking is not compared with it.")
        return {}
    voicewright("export", project, "htsvoice", "-o", work / "ours.htsvoice")
    speaker, arctic = Synthesiser(newest(project)), data("arctic-slt")
    ours = [speaker.say(text).labels for text in sentences()]
    files = sorted((arctic / "test" / "full-labels").glob("*.lab"))
    theirs = [path.read_text(encoding="utf-8").splitlines() for path in files]

    def run(voice, labels):
        (work / "in.lab").write_text("\n".join(labels) + "\n", encoding="utf-8")
        command = [engine, "-m", voice, "-ow", work / "out.wav", work / "in.lab"]
        with subprocess.Popen(command) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, "hts_engine failed"
        return soundfile.info(work / "out.wav").duration, usage.ru_utime + usage.ru_stime

    def speed(voice, utterances):
        loading = np.median([run(voice, utterances[0][:1]) for _ in range(9)], axis=0)
        seconds, cpu_s = sum(np.subtract(run(voice, labels), loading) for labels in utterances)
        return seconds / cpu_s

    return {
        "hts_engine_our_voice": speed(work / "ours.htsvoice", ours),
        "hts_engine_demo_voice": speed(arctic / "hts-demo.htsvoice", theirs),
    }


def against_hts(project, count, env):
    """Both trainers start from the same alignment and an empty cache. Set HTK_BIN and HTS_BIN."""
    list(imported(project, count, env))
    voicewright("align", project, env=env)
    figures = {}
    for backend in ("builtin", "hts"):
        shutil.rmtree(project / "cache")
        cost = voicewright("train", project, "--backend", backend, env=env)
        figures[f"{backend}_on_{count}_cpu_s"] = cost.cpu_s
    return figures


if __name__ == "__main__":
    main()
