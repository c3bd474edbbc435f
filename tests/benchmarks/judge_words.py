"""Print the word error of wav2vec 2.0 for each folder of speech, as JSON.

It runs in the outside judges' environment, and imports nothing of the studio.
"""

import argparse
import json
import sys
from pathlib import Path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", type=Path)
    parser.add_argument("text", type=Path)
    parser.add_argument("folders", type=Path, nargs="+")
    options = parser.parse_args()
    sys.path.insert(0, str(options.tools))
    sys.dont_write_bytecode = True
    import judge
    import likeness

    said = {name: judge.words(text) for name, text in likeness.read_lines(options.text).items()}
    figures = {}
    for folder in options.folders:
        heard = (likeness.hear(judge.read_audio(folder, name), True)[2] for name in said)
        wrong = sum(map(judge.Levenshtein.distance, said.values(), heard))
        figures[folder.name] = 100 * wrong / sum(map(len, said.values()))
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
