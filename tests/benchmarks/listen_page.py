"""How soon the first sound comes, and how high a wrong label ranks among a phone's examples."""

import argparse
import gc
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication

from support.sound import sound_server
from voicewright.gui.listen.page import ListenPage
from voicewright.gui.welcome.user_folders import UserFolders
from voicewright.gui.window import MainWindow
from voicewright.project.project import Project
from voicewright.workflow.diagnosis.outliers import OutlierScorer
from voicewright.workflow.diagnosis.results import Aspect
from voicewright.workflow.diagnosis.training_examples import PhoneInstance, load_examples
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser

TRIALS, FELLOWS = 300, 50


def first_sound(speaker, texts):
    words = " ".join(texts).translate(dict.fromkeys(map(ord, ".,?!"))).split()
    cases = {
        "a sentence": texts[:20],
        "10,000 words": [
            " ".join((texts[n:] * 99)[: 10_000 * len(texts) // len(words)]) for n in range(5)
        ],
        "60 words without a stop": [" ".join(words[n : n + 60]) for n in range(0, 300, 60)],
    }
    for name, tried in cases.items():
        took_ms = []
        for text in tried:
            began = time.process_time()
            next(speaker.chunks(text))
            took_ms.append(1000 * (time.process_time() - began))
        print(
            f"First of {name}: median {np.median(took_ms):.0f}, at most {max(took_ms):.0f} CPU ms"
        )


def in_the_window(folder, texts):
    """From pressing Speak until the loudspeaker has been started, by the clock."""
    with sound_server(), tempfile.TemporaryDirectory() as places:
        application = QApplication([])
        window = MainWindow(UserFolders(Path(places), Path(places)))
        window.show()
        window.open_project(folder)
        bench, player = window.studio.page(ListenPage).panel, window.studio.session.player

        def wait(done):
            while not done():
                application.processEvents()
                time.sleep(0.001)

        took_ms, started = [], []
        player.moved.connect(lambda _: started.append(time.perf_counter()))
        for text in texts[:21]:
            wait(lambda: bench.client.idle and window.studio.is_complete)
            bench.text.setPlainText(text)
            began = time.perf_counter()
            bench.speak()
            started.clear()
            wait(lambda: started)
            took_ms.append(1000 * (started[0] - began))
        window.close()
    print(f"In the window: median {np.median(took_ms):.0f} ms; in turn", *map(round, took_ms))


def wrong_labels(project, voice):
    """Give one phone the label of another, both drawn as often as they occur."""
    found, dice = project_status(project), np.random.default_rng(0)
    takes = {entry.prompt.take.key: entry.prompt.take for entry in found.timed}
    places = [
        PhoneInstance(r, n) for r in load_examples(voice.folder) for n in range(len(r.phones))
    ]
    places = [place for place in places if place.length_s > 0]
    oddities, ranks, flagged, alarms = OutlierScorer(voice.report, places), [], [], []
    # A part of the corpus keeps the audio that has to be read small.
    spoken = [place for place in places if place.phone != found.pack.pause][-4000:]
    while len(ranks) < TRIALS:
        victim, lender = (spoken[n] for n in dice.integers(len(spoken), size=2))
        if victim.phone == lender.phone:
            continue
        phones = list(victim.recording.phones)
        phones[victim.number] = lender.phone
        planted = victim._replace(recording=victim.recording.model_copy(update={"phones": phones}))
        same = [place for place in spoken if place.phone == lender.phone]
        fellows = [same[n] for n in dice.permutation(len(same))[:FELLOWS]]
        judged = oddities.score([planted, *fellows], lender.phone, Aspect.SOUND, takes)
        own = judged.pop(0)
        ranks.append(sum(odd.distance > own.distance for odd in judged.values()))
        flagged.append(own.is_outlier)
        alarms += [odd.is_outlier for odd in judged.values()]
    ranks = np.array(ranks)
    print(
        f"A wrong label among up to {FELLOWS} examples: first {np.mean(ranks == 0):.0%},", end=" "
    )
    print(f"in the first five {np.mean(ranks < 5):.0%}, marked {np.mean(flagged):.0%};", end=" ")
    print(f"of the others, {np.mean(alarms):.1%} are marked")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path, help="a project with a voice")
    parser.add_argument("--only", choices=["sound", "labels"])
    options = parser.parse_args()
    with Project(options.project) as project:
        if options.only != "sound":
            wrong_labels(project, project.voices.find())
        if options.only == "labels":
            return
        texts = [entry.prompt.text for entry in project_status(project).timed]
        for voice in project.voices.all()[-2:]:
            print(f"{voice.name}, {voice.report.backend}")
            speaker = Synthesiser(voice)
            speaker.warm_up()
            gc.freeze()  # As the window's speaking process does.
            first_sound(speaker, texts)
    in_the_window(project.folder, texts)


if __name__ == "__main__":
    main()
