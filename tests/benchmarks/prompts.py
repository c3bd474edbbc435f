"""How short the optimiser's scripts are, and what choosing them costs.

Run with `./run benchmark prompts`, followed by the codes of some languages to measure only those.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.tools import data, report, voicewright
from voicewright.project.project import Project
from voicewright.project.script import Script
from voicewright.prompts.cover import CoverProblem, greedy, spitting
from voicewright.prompts.goal import SelectionOutcome
from voicewright.prompts.units import UnitKind, Units
from voicewright.workflow.prompts.pool import phonetiser_of
from voicewright.workflow.state.settings import load_settings

TEXTS = {"en": "en", "ur": "ur", "hi": "hi", "ta": "ta", "ar": "ar-diacritised"}


def measure(code, folder):
    voicewright("new", folder, "--language", code)
    cost = voicewright("prompts", folder, data(f"sentences/{TEXTS[code]}.txt"), "--at-least", 3)
    with Project(folder) as project:
        say, gap = phonetiser_of(project), load_settings(project, SelectionOutcome).gap
        sentences = [s for s in Script(project).sentences() if say(s.text).readable]
    spoken, units = [say(s.text) for s in sentences], Units(say.front_end.pack, UnitKind.DIPHONE)
    cover = CoverProblem.of(map(units.of, spoken), [s.phones for s in spoken], Counter(), 3)
    ours = [number for number, sentence in enumerate(sentences) if sentence.name]
    theirs = spitting(cover, greedy(cover))
    lost = np.minimum(cover.unit_counts(theirs), 3) > cover.unit_counts(ours)
    return {
        "pool": len(sentences),
        "prompts": len(ours),
        "phones": cover.cost(ours),
        "greedy_spitting_phones": cover.cost(theirs),
        "shorter_percent": 100 * (1 - cover.cost(ours) / cover.cost(theirs)),
        "diphones_lost": lost.sum(),
        "above_bound_percent": 100 * gap,
        "cpu_s": cost.cpu_s,
        "peak_mb": cost.peak_mb,
    }


def main():
    figures, targets = {}, {}
    for code in [name for name in sys.argv[1:] if name in TEXTS] or TEXTS:
        with tempfile.TemporaryDirectory() as folder:
            measured = measure(code, Path(folder, "project"))
        figures |= {f"{code} {name}": value for name, value in measured.items()}
        targets |= {
            f"{code} shorter_percent": (">=", 0.01),
            f"{code} diphones_lost": ("<=", 0),
            f"{code} above_bound_percent": ("<=", 1),
            f"{code} cpu_s": ("<=", 60),
            f"{code} peak_mb": ("<=", 2000),
        }
    report(figures, targets)


if __name__ == "__main__":
    main()
