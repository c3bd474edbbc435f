"""Time the hybrid voice on ARCTIC slt: building against the first release, rebuilding, speaking,
and searching one hour and ten hours of speech.

The larger inventories repeat the recordings, with every boundary moved by a random few ms.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np

from benchmarks.speed import correct, imported, newest, sentences, speaking
from benchmarks.tools import data, report, voicewright
from support.needs import ROOT
from voicewright.project.project import Project
from voicewright.workflow.runtime.workspace import workspace
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_files import load_voice
from voicewright.workflow.training.train import collect_training_data
from voicewright_backends.hybrid.inventory import INVENTORY_FILE
from voicewright_backends.hybrid.search import UnitSearch
from voicewright_backends.hybrid.targets import TargetPredictor
from voicewright_backends.hybrid.trainer import HybridTrainer
from voicewright_backends.hybrid.waveforms import WAVEFORMS_FILE

RELEASE, TREES = "a213d6e", ("app", "backends", "resources")
TARGETS = {
    "build_over_release": ("<=", 1),
    "rebuild_over_release": ("<=", 1 / 20),
    "hours_1_times_real_time": (">=", 30),
    "hours_1_first_sound_ms": ("<=", 100),
    "hours_1_peak_mb": ("<=", 400),
    "search_growth": ("<=", 3),
}


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report(measure(Path(scratch)), TARGETS)


def measure(work):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
    subprocess.run(["tar", "-x", "-C", work, *TREES], input=archive.stdout, check=True)
    # An empty kernel cache makes compiling count, as it does on a user's first build.
    old, new = ({"NUMBA_CACHE_DIR": str(work / name)} for name in ("old-kernels", "new-kernels"))
    old["PYTHONPATH"], project = os.pathsep.join(str(work / tree) for tree in TREES), work / "new"
    release_s, build_s = built(work / "old", old), built(project, new)
    correct(project)
    rebuild = voicewright("build", project, env=new)
    assert (newest(work / "old").is_neural, newest(project).is_hybrid) == (True, True)
    figures = {"release_cpu_s": release_s, "build_cpu_s": build_s}
    figures |= {"rebuild_cpu_s": rebuild.cpu_s, "rebuild_wall_s": rebuild.wall_s}
    figures["build_over_release"] = build_s / release_s
    figures["rebuild_over_release"] = rebuild.cpu_s / release_s
    for hours in (1, 10):
        # A child's peak memory is at least its parent's, so this process must stay small.
        with ProcessPoolExecutor(1) as pool:
            figures |= pool.submit(at_size, project, hours).result()
        text = data("arctic-slt") / "test" / "txt.done.data"
        cost = voicewright("say", project, "--text", text, "-o", work / "said")
        figures[f"hours_{hours}_peak_mb"] = cost.peak_mb
    growth = figures["hours_10_search_ms_per_s"] / figures["hours_1_search_ms_per_s"]
    return figures | {"search_growth": growth}


def built(project, env):
    costs = [*imported(project, 1000, env), voicewright("build", project, env=env)]
    return sum(cost.cpu_s for cost in costs)


def at_size(folder, hours):
    """Add a voice whose inventory has this much speech, and time it."""
    name, random, last = f"hours_{hours}", np.random.default_rng(0), newest(folder)
    with Project(folder) as project, workspace(project, lambda step, done: None) as space:
        training, corpus, seconds = collect_training_data(project), [], 0
        for item in cycle(training.corpus):
            corpus.append(jittered(item, random))
            if (seconds := seconds + item.recording.duration_s) >= 3600 * hours:
                break

        def fill(new):
            own = INVENTORY_FILE, WAVEFORMS_FILE
            shutil.copytree(last.folder, new, ignore=lambda *_: own, dirs_exist_ok=True)
            voice = load_voice(last)
            questions = replace(training.questions, contexts=voice.inventory.questions)
            trainer = HybridTrainer(voice.network, new, last.folder)
            trainer.train(corpus, questions=questions, workspace=space)

        speaker = Synthesiser(project.voices.add(last.report, fill))
        inventory = speaker.voice.inventory
        predictor, search = TargetPredictor(speaker.voice.network, inventory), UnitSearch(inventory)
        wanted = [predictor.predict(speaker.say(text).labels) for text in sentences()]
        began = time.process_time()
        for targets in wanted:
            search.select(targets, slice(0, len(targets.is_pause)))
        search_ms = 1000 * (time.process_time() - began)
    speech_s = sum(len(targets.frames) for targets in wanted) / 200
    return {f"{name}_search_ms_per_s": search_ms / speech_s} | speaking(name, folder, {})


def jittered(item, random):
    edges_s = np.array([0, *(segment.end_s for segment in item.segments)])
    edges_s[1:-1] += random.uniform(-0.008, 0.008, len(edges_s) - 2)
    spans = zip(item.segments, edges_s, edges_s[1:], strict=False)
    return replace(item, segments=tuple(replace(s, start_s=a, end_s=b) for s, a, b in spans))


if __name__ == "__main__":
    main()
