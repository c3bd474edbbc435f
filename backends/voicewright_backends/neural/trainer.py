"""Training the neural voice: from the start, from where it stopped, or from the last one."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from voicewright_backends.contracts import (
    Analysis,
    Coding,
    LabelledRecording,
    QuestionSet,
    Stage,
    TrainerResult,
    Workspace,
)
from voicewright_backends.neural.checkpoints import Checkpoint
from voicewright_backends.neural.dataset import Lesson, lessons_of, set_apart
from voicewright_backends.neural.loss import Scale
from voicewright_backends.neural.network import Network, Shape, first_weights
from voicewright_backends.neural.optimiser import Course
from voicewright_backends.neural.phone_classifier import Ear
from voicewright_backends.neural.postfilter import Polish
from voicewright_backends.neural.training_loop import Teacher
from voicewright_backends.neural.voice import NeuralVoice
from voicewright_backends.voice.matching import Questioner
from voicewright_backends.voice.observations import observe

_VERSION = 2
_FOLDER, _UNFINISHED, _LAST_FULL = "network", "unfinished.npz", "last-full.npz"
_RATE = 3e-3
# A course reads about this many frames, which are 14 hours, within these limits on its epochs.
_COURSE_FRAMES, _FEWEST_EPOCHS = 5_000_000, 5
# A course is carried on if no more than this share of the lessons has come or gone.
_MOST_CHANGED = 0.2
_WARM_SHARE, _WARM_RATE, _WARM_REPEATS = 0.15, 1e-3, 3


@dataclass(frozen=True)
class NeuralTrainer:
    """The network is asked the context questions of each phone. It reads the neighbours' answers
    by itself, so questions about the phone and its own syllable, word and phrase are enough."""

    sample_rate: int | None = None
    most_epochs: int = 40

    def train(
        self, corpus: Sequence[LabelledRecording], *, questions: QuestionSet, workspace: Workspace
    ) -> TrainerResult:
        coding, everything, rejected = self._lessons(corpus, questions, workspace)
        lessons, checks = set_apart(everything)
        shape = Shape(len(questions.contexts), lessons[0].targets.shape[1])
        meaning = (_VERSION, shape, coding, [question.name for question in questions.contexts])
        design, folder = (
            hashlib.sha256(repr(meaning).encode()).hexdigest(),
            workspace.cache / _FOLDER,
        )
        taught = {lesson.key: lesson.timed_key for lesson in everything}
        last = _near(folder / _LAST_FULL, design, shape, taught)
        state = _near(folder / _UNFINISHED, design, shape, taught)
        if state is None or (state.warm and last is None):
            state = self._beginning(design, shape, lessons, taught, last)
        elif state.taught != taught:
            # The best so far knows nothing of the changes, and its checks may have been others.
            fresh = replace(state.course, best_loss=Course.best_loss, best_epoch=state.course.epoch)
            state = replace(state, taught=taught, course=fresh)
        if state.warm and last is not None:
            lessons += _repeats(lessons, last.taught)

        course, resumed_at = state.course, state.course.epoch
        if not course.finished:
            self._teach(state, shape, coding, lessons, checks, workspace)
        if not state.warm and state is not last:
            state.save(folder / _LAST_FULL)
        (folder / _UNFINISHED).unlink(missing_ok=True)
        workspace.progress(Stage.NETWORK, 1)

        learned_s = sum(one.lengths.sum() for one in everything) * coding.frame_shift_ms / 1000
        polish = _polish(Network(shape, course.best), state.scale, checks, coding, learned_s)
        voice = NeuralVoice(
            coding, questions.contexts, questions.pause, shape, course.best, state.scale, polish
        )
        figures = {
            "weights": shape.size,
            "epochs": course.epoch,
            "best_epoch": course.best_epoch,
            "resumed_at_epoch": resumed_at,
            "warm_start": int(state.warm),
            "check_loss": round(course.best_loss, 4),
        }
        return TrainerResult(voice, rejected, figures)

    def _teach(
        self,
        state: Checkpoint,
        shape: Shape,
        coding: Coding,
        lessons: Sequence[Lesson],
        checks: Sequence[Lesson],
        workspace: Workspace,
    ) -> None:
        course, progress = state.course, partial(workspace.progress, Stage.NETWORK)
        tick = partial(progress, course.epoch / course.epochs)
        ear = Ear.learn(lessons, state.scale, most_epochs=self.most_epochs // 2, tick=tick)
        teacher = Teacher(shape, state.scale, coding.order, ear, workspace.executor)
        while not course.finished:
            teacher.teach(course, lessons, checks, progress)
            if not course.finished:
                state.save(workspace.cache / _FOLDER / _UNFINISHED)

    def _lessons(
        self, corpus: Sequence[LabelledRecording], questions: QuestionSet, workspace: Workspace
    ) -> tuple[Coding, list[Lesson], dict[str, str]]:
        """Analysis is reported as the start of the network's stage: the draft has done it all."""
        space = replace(workspace, progress=lambda *_: workspace.progress(Stage.NETWORK, 0))
        observed = observe(
            corpus, pause=questions.pause, workspace=space, analysis=Analysis(self.sample_rate)
        )
        keys = [i.recording.key for i in corpus if i.recording.name not in observed.rejected]
        limits = observed.pitch_range
        usual_log_f0 = float(np.log([limits.floor_hz, limits.ceiling_hz]).mean())
        questioner, lessons = Questioner(questions.contexts), list[Lesson]()
        for key, example in zip(keys, observed.examples, strict=True):
            answers = questioner.answers([segment.label for segment in example.segments])
            lessons += lessons_of(example, key, np.ascontiguousarray(answers), usual_log_f0)
        return observed.coding, lessons, observed.rejected

    def _beginning(
        self,
        design: str,
        shape: Shape,
        lessons: Sequence[Lesson],
        taught: dict[str, str],
        last: Checkpoint | None,
    ) -> Checkpoint:
        """A warm course starts from the last full one and never from another warm one, so many
        rounds of corrections do not add up to learning the corpus by heart."""
        frames = sum(len(lesson.targets) for lesson in lessons)
        epochs = min(max(round(_COURSE_FRAMES / frames), _FEWEST_EPOCHS), self.most_epochs)
        if last is None:
            course = Course.starting(first_weights(shape), epochs=epochs, rate=_RATE)
            return Checkpoint(design, taught, False, Scale.of(lessons), course)
        if last.taught == taught:
            return last
        epochs = max(2, round(_WARM_SHARE * epochs))
        course = Course.starting(last.course.best, epochs=epochs, rate=_WARM_RATE)
        return Checkpoint(design, taught, True, last.scale, course)


def _near(path: Path, design: str, shape: Shape, taught: dict[str, str]) -> Checkpoint | None:
    """Return the checkpoint at `path`, if it was taught much the same lessons."""
    kept = Checkpoint.load(path, design, shape)
    if kept is None:
        return None
    changed = max(len(taught), len(kept.taught)) - len(taught.keys() & kept.taught.keys())
    return kept if changed <= _MOST_CHANGED * len(taught) else None


def _repeats(lessons: Sequence[Lesson], taught: dict[str, str]) -> list[Lesson]:
    """Return the corrected lessons over again, so that a short course takes them in."""
    corrected = [lesson for lesson in lessons if taught.get(lesson.key) != lesson.timed_key]
    return corrected * _WARM_REPEATS if len(corrected) <= _MOST_CHANGED * len(lessons) / 2 else []


def _polish(
    network: Network, scale: Scale, checks: Sequence[Lesson], coding: Coding, learned_s: float
) -> Polish:
    generated, natural = [], []
    for lesson in checks:
        _, moments, _ = network.phones(lesson.answers, np.array([len(lesson.lengths)]))
        outputs, _ = network.frames(moments, lesson.layout, np.array([len(lesson.targets)]))
        frames = lesson.speech if lesson.speech.any() else slice(None)
        generated.append((outputs * scale.deviation + scale.mean)[frames, : coding.order + 1])
        natural.append(lesson.targets[frames, : coding.order + 1])
    return Polish.of(np.vstack(generated), np.vstack(natural), learned_s=learned_s)
