"""Build the HMM and the neural voice from a corpus, and score both on sentences they never saw."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.corpora import CORPORA
from benchmarks.tools import judge, report, voicewright
from voicewright.project.project import Project

TARGETS = {
    "arctic": {
        "hmm_wer": ("<=", 32),
        "hmm_mcd_db": ("<=", 6.5),
        "hmm_predicted_mos": (">=", 2.7),
        "hmm_peak_mb": ("<=", 2000),
        "neural_wer": ("<=", 27),
        "neural_mcd_db": ("<=", 5.6),
        "neural_predicted_mos": (">=", 3.6),
        "neural_isolated_words_wrong": ("<=", 10),
    },
    # What the HTS demo scores with all 1,000 sentences.
    "arctic-200": {
        "neural_wer": ("<=", 30.2),
        "neural_mcd_db": ("<=", 6.68),
        "neural_predicted_mos": (">=", 2.57),
    },
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", choices=CORPORA, default="arctic")
    parser.add_argument("--draft", action="store_true", help="leave out the neural voice")
    parser.add_argument("--hts-engine", action="store_true", help="score the .htsvoice too")
    parser.add_argument("--keep", type=Path, help="a new folder for the project and its speech")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = options.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        report(measure(work, options), TARGETS.get(options.corpus, {}))


def measure(work, options):
    corpus, project = CORPORA[options.corpus](work), work / "project"
    voicewright("new", project, "--language", corpus.language)
    voicewright("import", project, *corpus.imported)
    figures = {}
    for kind, flags in (("hmm", ["--draft"]), ("neural", []))[: 1 if options.draft else 2]:
        cost = voicewright("build", project, *flags)
        with Project(project) as opened:
            voice = opened.voices.all()[-1]
        own = scored(work / kind, corpus, project, "--voice", voice.name)
        own |= {"cpu_s": cost.cpu_s, "peak_mb": cost.peak_mb}
        if kind == "neural":
            own["passed_over"] = voice.report.passed_over
        figures |= {f"{kind}_{name}": value for name, value in own.items()}
    if options.hts_engine:
        own = scored(work / "engine", corpus, project, "--player", "hts_engine")
        figures |= {f"hts_engine_{name}": value for name, value in own.items()}
    return figures


def scored(folder, corpus, project, *flags):
    voicewright("say", project, "--text", corpus.asked, "-o", folder, *flags)
    deaf = ["--no-wer"] * (corpus.language != "en")
    figures = judge("speech", folder, corpus.asked, "--natural", corpus.natural, "--mos", *deaf)
    if corpus.words:
        voicewright("say", project, "--text", corpus.words, "-o", folder, *flags)
        heard = judge("speech", folder, corpus.words, "--closed-set")
        figures["isolated_words_wrong"] = heard["wer"]
    return figures


if __name__ == "__main__":
    main()
