"""A small real project that is imported into, edited, aligned and trained in child processes, and
checked after each of them has been killed or has run out of disk."""

import contextlib
import hashlib
import io
import json
import os
import random
import signal
import sys
import time
import traceback
from dataclasses import replace

import numpy as np
import soundfile

from voicewright.cli.main import run
from voicewright.errors import VoicewrightError
from voicewright.formats.audio import read_audio
from voicewright.project.project import Project
from voicewright.workflow.corpus.sample_project import sample_corpus
from voicewright.workflow.editing.document import Document
from voicewright.workflow.language.lexicon import put_word
from voicewright.workflow.state.status import project_status
from voicewright.workflow.synthesis.synthesiser import Synthesiser

_COMMANDS = {"network": ("train", "--backend", "neural")}
_RECORDINGS, _EDITS, _PERSON = 10, 20, "a person"


class Ordeal:
    """`known` is what the project must hold. A child says what it is about to change, and then
    that it is done: only that which was begun and not confirmed may be either old or new."""

    def __init__(self, place, folder, seed, language="letters"):
        self.jobs = ["import", "edit", "align", "train", "network"]
        self.jobs += ["discover"] * (language == "discover")
        self.place, self.folder, self.random = place, folder, random.Random(seed)
        short = [i for i in sample_corpus().items if 8000 < i.audio.stat().st_size < 18000]
        self._items = [item for item in short if not any(map(str.isdigit, item.text))]
        self._items = self._items[:: len(self._items) // _RECORDINGS][:_RECORDINGS]
        self._batches, self._takes, self._voices = 0, {}, {}
        self.confirmed = 0
        self._command("new", folder, "--language", language)
        self._command("import", folder, self._batch(self._items))
        self._command("train", folder)  # The children then find every kernel loaded.
        with Project(folder) as project:
            self.known = _state(project)
        self.verify({})

    def _command(self, *arguments):
        said = io.StringIO()
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            if run(list(map(str, arguments))):
                raise VoicewrightError(said.getvalue().rpartition("Error: ")[2].strip())

    def _batch(self, items):
        """Write the recordings at a level that makes each a new take."""
        self._batches += 1
        folder = self.place / f"batch {self._batches}"
        folder.mkdir()
        for item in items:
            audio, gain = read_audio(item.audio), self.random.uniform(0.5, 0.9)
            soundfile.write(folder / f"{item.name}.wav", gain * audio.channels, audio.sample_rate)
            (folder / f"{item.name}.txt").write_text(item.text, encoding="utf-8")
        return folder

    def attempt(self, job, *, kill_after_s=None):
        """Run a job, and return how it ended ("done", "killed" or a message) and how long it took.
        The project is checked afterwards."""
        batch = self._batch(self.random.sample(self._items, 4)) if job == "import" else None
        seed, (heard, told), began = self.random.random(), os.pipe(), time.monotonic()
        sys.stdout.flush()
        if not (child := os.fork()):
            self._work(job, batch, random.Random(seed), told)
        os.close(told)
        if kill_after_s is not None:
            time.sleep(kill_after_s)
            os.kill(child, signal.SIGKILL)
        with os.fdopen(heard) as pipe:
            events = [json.loads(line) for line in pipe if line.endswith("\n")]
        os.waitpid(child, 0)
        took_s, ending, pending = time.monotonic() - began, "killed", {}
        for kind, value in events:
            assert kind != "crash", value
            if kind == "begin":
                pending = value
            elif kind == "confirm":
                self.known, pending = self.known | pending, {}
                self.confirmed += 1
            else:
                ending = value
        self.verify(pending)
        return ending, took_s

    def _work(self, job, batch, chance, pipe):
        def tell(kind, value=None):
            os.write(pipe, f"{json.dumps([kind, value])}\n".encode())

        try:
            if job == "edit":
                for _ in range(_EDITS):
                    with Project(self.folder) as project:
                        _edit(project, chance, tell)
            else:
                tell("begin", _imported(batch) if batch else {})
                self._command(*_COMMANDS.get(job, [job]), self.folder, *[batch] * bool(batch))
                tell("confirm")
            tell("end", "done")
        except VoicewrightError as error:
            tell("end", str(error))
        except BaseException:  # noqa: BLE001 (the parent fails with it)
            tell("crash", traceback.format_exc())
        finally:
            os._exit(0)

    def verify(self, pending):
        with Project(self.folder) as project:
            project.database.verify(thorough=True)
            found = _state(project)
            assert found in (self.known, self.known | pending), {
                key: (self.known.get(key), found.get(key))
                for key in {*found, *self.known}
                if found.get(key) != self.known.get(key)
            }
            self.known = found
            takes = [t for p in project.corpus.prompts() for t in project.corpus.takes(p.id)]
            assert self._takes.keys() <= {take.id for take in takes}
            for take in takes:
                assert _digest(take.path) == self._takes.setdefault(take.id, take.digest)
            assert self._voices.keys() <= {voice.name for voice in project_status(project).voices}
            voice = project.voices.find()
        samples = Synthesiser(voice).say("please enter the number").samples
        assert len(samples) > 8000 and 0.01 < np.abs(samples).max() < 4
        assert np.array_equal(samples, self._voices.setdefault(voice.name, samples))

    def finish(self):
        """After all that, work goes on."""
        for job in self.jobs:
            assert self.attempt(job)[0] == "done", job
        self._command("check", self.folder)


def _digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()[:32]


def _imported(batch):
    """The texts are those of the first import, so they must leave corrected ones alone."""
    return {f"take {path.stem}": _digest(path) for path in batch.glob("*.wav")}


def _times(tiers):
    return [interval.end_s for interval in tiers[0].intervals]


def _state(project):
    state = {f"word {word}": phones for word, phones in project.lexicon()}
    for prompt in project.corpus.prompts():
        state |= {f"text {prompt.name}": prompt.text, f"take {prompt.name}": prompt.take.digest}
        for take in project.corpus.takes(prompt.id):
            if tiers := project.annotations.tiers(take.id, _PERSON):
                state[f"times {take.id}"] = _times(tiers)
    return state


def _edit(project, chance, tell):
    """Change a text, a pronunciation or a boundary, as the window does."""
    entry, kind = chance.choice(project_status(project).entries), chance.random()
    document = Document(project, entry, _PERSON)
    if kind < 0.1:
        text = entry.prompt.text.rstrip(".!") + chance.choice(".!")
        tell("begin", {f"text {entry.name}": text})
        project.corpus.put_prompt(entry.name, text)
    elif kind < 0.3 or not document.current.tiers:
        word, phones = f"q{chance.choice('aeiou')}", " ".join(chance.choices("bdst", k=3))
        tell("begin", {f"word {word}": phones})
        put_word(project, word, [phones])
    else:
        tier, *others = document.current.tiers
        *before, left, right = tier.intervals
        time_s = left.end_s + chance.uniform(-0.001, 0.001)
        moved = (*before, left._replace(end_s=time_s), right._replace(start_s=time_s))
        tiers = (replace(tier, intervals=moved), *others)
        tell("begin", {f"times {entry.prompt.take.id}": _times(tiers)})
        document.change(tiers)
    tell("confirm")
