"""The E-step: what each state of each phone in the corpus has seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicewright_backends.builtin.trainer import hsmm
from voicewright_backends.builtin.trainer.gaussians import Gaussians, rows_of
from voicewright_backends.contracts import Array, Stage, Workspace
from voicewright_backends.corpus import in_parallel
from voicewright_backends.signal.deltas import WINDOWS, with_deltas
from voicewright_backends.voice.hmm import STATES
from voicewright_backends.voice.observations import Example

MULTI_SPACE = "log_f0"
DURATIONS = "durations"


@dataclass(frozen=True)
class Tied:
    """A stream's Gaussians, and for each phone and state, (phones, states), the one it uses."""

    gaussians: Gaussians
    leaves: Array


class Expectations:
    """Statistics by stream, each (phones in the corpus, states, row length).

    They start from each phone cut into five equal states. Durations are a stream of one state
    whose five dimensions are the states' lengths.
    """

    def __init__(self, examples: Sequence[Example], workspace: Workspace) -> None:
        self._examples, self._workspace = examples, workspace
        self._starts = np.cumsum([0, *(len(example.segments) for example in examples)])
        phones = self._starts[-1]
        self.rows = {DURATIONS: np.ones((phones, 1, 1 + 2 * STATES), np.float32)}
        for name, track in examples[0].tracks.items():
            length = 1 + (3 if name == MULTI_SPACE else 2) * len(WINDOWS) * track.shape[1]
            self.rows[name] = np.zeros((phones, STATES, length), np.float32)
        list(workspace.executor.map(self._cut_evenly, range(len(examples))))

    def update(
        self, models: dict[str, Tied], *, slack: int, stage: Stage, span: tuple[float, float]
    ) -> float:
        """Redo the statistics under `models`; return the log likelihood per frame.

        Phone boundaries that no person has checked may move by `slack` frames.
        """
        numbers = range(len(self._examples))
        totals = in_parallel(
            lambda number: self._expect(number, models, slack),
            numbers,
            self._workspace,
            stage,
            span,
        )
        return sum(totals) / sum(int(example.edges[-1]) for example in self._examples)

    def _phones(self, number: int) -> slice:
        return slice(self._starts[number], self._starts[number + 1])

    def _cut_evenly(self, number: int) -> None:
        example = self._examples[number]
        steps = np.diff(example.edges)[:, None] * np.arange(1, STATES + 1) // STATES
        ends = (example.edges[:-1, None] + steps).ravel()
        first = np.append(0, ends[:-1])
        windows = hsmm.Windows(first, ends, ends, np.append(0, ends))
        values = {name: with_deltas(track) for name, track in example.tracks.items()}
        self._gather(number, values, windows, np.ones(ends[-1]))
        self.rows[DURATIONS][self._phones(number), 0] = rows_of((ends - first).reshape(-1, STATES))

    def _expect(self, number: int, models: dict[str, Tied], slack: int) -> float:
        example, phones = self._examples[number], self._phones(number)
        windows = hsmm.windows_for(
            example.edges, states=STATES, slack=slack * (not example.checked)
        )
        values = {name: with_deltas(track) for name, track in example.tracks.items()}
        scores = np.zeros(windows.offsets[-1])
        # Aperiodicity is too noisy to say where a state ends, so it only follows the others.
        spectrum, pitch, durations = models["mcep"], models[MULTI_SPACE], models[DURATIONS]
        leaves = spectrum.leaves[phones].ravel()
        hsmm.add_scores(values["mcep"], windows, leaves, *spectrum.gaussians[:2], scores)
        leaves = pitch.leaves[phones].ravel()
        hsmm.add_multi_space_scores(values[MULTI_SPACE], windows, leaves, *pitch.gaussians, scores)
        leaves = durations.leaves[phones, 0]
        means, variances = (part[leaves].ravel() for part in durations.gaussians[:2])
        occupancy, lengths, total = hsmm.posteriors(scores, windows, means, variances)
        self._gather(number, values, windows, occupancy)
        moments = lengths.reshape(-1, STATES, 2).transpose(0, 2, 1)
        self.rows[DURATIONS][phones, 0, 1:] = moments.reshape(-1, 2 * STATES)
        return total

    def _gather(
        self, number: int, values: dict[str, Array], windows: hsmm.Windows, occupancy: Array
    ) -> None:
        for name, stream in values.items():
            rows = self.rows[name][self._phones(number)]
            hsmm.gather(stream, windows, occupancy, rows.reshape(-1, rows.shape[2]))
