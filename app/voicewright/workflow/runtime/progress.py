"""Progress reports for long jobs: the current step, the fraction done and the time left."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum


class Step(Enum):
    """A step of a job, with its title and its rough share of the time of a first build.

    A backend's `Stage` is reported as the step of the same name.
    """

    IMPORT = "Importing recordings", 4
    SPEAK = "Speaking", 10
    SELECT = "Choosing prompts", 4
    MATCH_TEXT = "Cutting long recordings", 15
    DISCOVER = "Discovering the sounds", 150
    PRONOUNCE = "Finding pronunciations", 5
    READ_AUDIO = "Reading the audio", 4
    TRAIN_ALIGNER = "Learning the sounds", 13
    ALIGN = "Aligning", 3
    REFINE = "Learning from corrections", 3
    ANALYSE = "Analysing pitch and spectrum", 44
    MONOPHONES = "Training phone models", 6
    CLUSTER = "Growing decision trees", 12
    RECLUSTER = "Refining the trees", 11
    SAVE = "Scoring and saving", 2
    NETWORK = "Training the network", 150
    INVENTORY = "Indexing the recorded sounds", 15
    DISTIL = "Learning the spelling rules", 8
    COMPARE = "Comparing with the studio", 2

    def __init__(self, title: str, weight: int) -> None:
        self.title, self.weight = title, weight


ALIGNING = (Step.PRONOUNCE, Step.READ_AUDIO, Step.TRAIN_ALIGNER, Step.ALIGN, Step.REFINE)
TRAINING = (Step.ANALYSE, Step.MONOPHONES, Step.CLUSTER, Step.RECLUSTER, Step.SAVE)
NEURAL_TRAINING, HYBRID_TRAINING = (Step.NETWORK,), (Step.INVENTORY,)


@dataclass(frozen=True)
class Progress:
    """One report. `done` is the finished fraction of `step`, and `overall` that of the job."""

    step: Step
    done: float
    overall: float
    left_s: float | None


Listener = Callable[[Progress], None]


class Tracker:
    """Turns reports from a job's steps into `Progress` for a listener, at most every 0.1 s."""

    def __init__(
        self,
        steps: Sequence[Step],
        listener: Listener | None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._steps, self._listener, self._clock = list(steps), listener, clock
        self._began = self._step_began = self._reported = clock()
        self._step: Step | None = None
        self._paces: list[float] = []

    def __call__(self, step: Step, done: float) -> None:
        now = self._clock()
        if step is not self._step:
            if self._step is not None:
                self._paces.append((now - self._step_began) / self._step.weight)
            self._step, self._step_began = step, now
        elif now - self._reported < 0.1 and done < 1:
            return
        self._reported = now
        later = sum(s.weight for s in self._steps[self._steps.index(step) + 1 :])
        overall = 1 - (later + (1 - done) * step.weight) / sum(s.weight for s in self._steps)
        if self._listener is not None:
            self._listener(Progress(step, done, overall, self._left_s(now, step, done, later)))

    def insert(self, step: Step, before: Step) -> None:
        """Count a step that the job did not expect to need."""
        self._steps.insert(self._steps.index(before), step)

    def _left_s(self, now: float, step: Step, done: float, later: int) -> float | None:
        """Estimate the time left: this step at its own pace, and later ones at the median pace so
        far, since a step that was cached or had to compile says little about the others."""
        own = [(now - self._step_began) / (done * step.weight)] if done > 0.05 else []
        paces = sorted(self._paces + own)
        if not paces or now - self._began < 2:
            return None
        median = paces[len(paces) // 2]
        return (own or [median])[0] * (1 - done) * step.weight + median * later


def format_duration(seconds: float) -> str:
    """Format a duration as "1 h 5 min", "2 min 30 s" or "45 s", whichever fits."""
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
