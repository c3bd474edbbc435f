"""Run the three outside judges on a folder of speech, and print the worst tenth beside each mean.

The judges print only means, so this calls their functions for each sentence. It runs in their
environment, and imports nothing of the studio.
"""

import argparse
import contextlib
import io
import json
import runpy
import sys
from pathlib import Path

import numpy as np


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("tools", "text", "natural", "audio"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--no-wer", action="store_true")
    options = parser.parse_args()
    sys.path.insert(0, str(options.tools))
    sys.dont_write_bytecode = True
    import judge
    import likeness

    lines = likeness.read_lines(options.text)
    clips = [judge.read_audio(options.audio, name) for name in lines]
    own = [likeness.hear(judge.read_audio(options.natural, name), False) for name in lines]
    heard = [likeness.hear(clip, not options.no_wer) for clip in clips]
    sys.argv[1:] = [str(options.text), str(options.audio)]
    with contextlib.redirect_stdout(io.StringIO()):
        naturalness = runpy.run_path(str(options.tools / "naturalness.py"))["scores"]["mos_pred"]
    by_sentence = {
        "naturalness": naturalness,
        "similarity": [ours[0] @ hers[0] for ours, hers in zip(heard, own, strict=True)],
        "mos": [judge.predicted_mos([clip]) for clip in clips],
    }
    tenth, figures = max(1, round(len(lines) / 10)), {}
    for name, scores in by_sentence.items():
        figures |= {name: np.mean(scores), f"{name}_worst": np.sort(scores)[:tenth].mean()}
    frames = (np.concatenate([one[1] for one in side]) for side in (heard, own))
    figures["distance"] = likeness.frechet(*frames)
    if not options.no_wer:
        said = [judge.words(text) for text in lines.values()]
        wrong = np.array(list(map(judge.Levenshtein.distance, said, (one[2] for one in heard))))
        words = np.array(list(map(len, said)))
        worst = np.argsort(wrong / words)[-tenth:]
        figures["word_error"] = 100 * wrong.sum() / words.sum()
        figures["word_error_worst"] = 100 * wrong[worst].sum() / words[worst].sum()
    print(json.dumps({name: float(value) for name, value in figures.items()}))


if __name__ == "__main__":
    main()
