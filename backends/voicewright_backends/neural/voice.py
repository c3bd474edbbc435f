"""The trained neural voice: full-context labels to vocoder parameters, and its file."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array, Coding, Generated, Parameters, Question
from voicewright_backends.neural.network import STRIDE, TYPICAL_FRAMES, FrameLayout, Network, Shape
from voicewright_backends.neural.outputs import LOG_F0, VOICING, OutputNormaliser
from voicewright_backends.neural.postfilter import Postfilter, isolated_word_weight
from voicewright_backends.signal.aperiodicity import band_centres_hz
from voicewright_backends.signal.world_synthesis import interpolate_track
from voicewright_backends.voice.matching import QuestionMatcher
from voicewright_backends.voice.model_file import ModelFile, read_model
from voicewright_backends.voice.timing import ends_of, frames_until

SHORTEST_FRAMES, LONGEST_FRAMES = 4, 400
# An isolated word needs a pause after it, or it sounds cut off.
ISOLATED_TAIL_FRAMES = 50
F0_LIMITS_HZ = (30, 1200)
_MAX_SIZE, _MAX_BLOCKS, _MAX_GAIN_DB = 1000, 100, 100


@dataclass(frozen=True)
class NeuralVoice:
    """A network with its normaliser and postfilter. Its inputs are answers to the `questions`.
    `equaliser_db` is passed to the vocoder; the first release's voices have none."""

    coding: Coding
    questions: tuple[Question, ...]
    pause: Question
    shape: Shape
    weights: Array
    normaliser: OutputNormaliser
    postfilter: Postfilter
    equaliser_db: Array | None = None

    @cached_property
    def _matcher(self) -> QuestionMatcher:
        return QuestionMatcher((self.pause, *self.questions))

    @cached_property
    def _network(self) -> Network:
        return Network(self.shape, self.weights)

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        return ends_of(self._phones(labels)[0], self.coding)

    def generate(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Generated:
        lengths, anchors, is_pause = self._phones(labels)
        if ends_s is not None:
            lengths = frames_until(ends_s, self.coding)
        frames, bands = np.zeros((0, self.shape.outputs)), self.coding.order + 1
        if lengths.any():
            layout = FrameLayout.of(lengths)
            outputs, _ = self._network.frames(anchors, layout, np.array([len(layout.positions)]))
            frames = self.normaliser.denormalise(outputs)
            speech = ~np.repeat(is_pause, layout.frames)
            frames[:, :bands] = self.postfilter.apply(frames[:, :bands], speech)
            frames = interpolate_track(frames, np.arange(lengths.sum()) / STRIDE)
        f0_hz = np.exp(np.clip(frames[:, LOG_F0], *np.log(F0_LIMITS_HZ)))
        f0_hz[frames[:, VOICING] <= 0] = 0
        mcep, aperiodicity_db = frames[:, :bands], frames[:, bands:LOG_F0]
        parameters = Parameters(self.coding, mcep, f0_hz, aperiodicity_db, self.equaliser_db)
        return Generated(parameters, ends_of(lengths, self.coding))

    def _phones(self, labels: Sequence[str]) -> tuple[Array, Array, Array]:
        """Return each label's length in frames, its anchor vectors, and whether it is a pause."""
        answers = self._matcher.answers(labels)
        log_lengths, anchors, _ = self._network.phones(answers[:, 1:], np.array([len(labels)]))
        limits = np.log([SHORTEST_FRAMES, LONGEST_FRAMES])
        lengths = np.exp(np.clip(np.nan_to_num(log_lengths) + np.log(TYPICAL_FRAMES), *limits))
        is_pause = answers[:, 0]
        if is_pause[-1:].any():
            isolated = isolated_word_weight(lengths[~is_pause].sum() / STRIDE)
            lengths[-1] = max(lengths[-1], isolated * ISOLATED_TAIL_FRAMES)
        # Rounding the running total keeps the errors of short phones from adding up.
        return np.diff(np.round(np.cumsum(lengths)).astype(int), prepend=0), anchors, is_pause

    def save(self, path: Path) -> None:
        header = {"shape": asdict(self.shape)}
        arrays = {"weights": self.weights, **vars(self.normaliser), **vars(self.postfilter)}
        if self.equaliser_db is not None:
            arrays["equaliser_db"] = self.equaliser_db
        ModelFile(self.coding, self.pause, self.questions, header, arrays).save(path)

    @classmethod
    def load(cls, path: Path) -> Self:
        return read_model(path, cls._from_file)

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        coding, questions, archive = file.coding, file.questions, file.arrays
        shape = Shape(**file.header["shape"])
        spacings = [*shape.phone_spacings, *shape.frame_spacings]
        numbers = [shape.phone_width, shape.frame_width, *spacings]
        if (
            len(spacings) > _MAX_BLOCKS
            or not all(type(n) is int and 0 < n <= _MAX_SIZE for n in numbers)
            or (type(shape.inputs), type(shape.outputs)) != (int, int)
            or shape.inputs != len(questions)
            or shape.outputs != coding.order + 3 + len(band_centres_hz(coding.sample_rate))
        ):
            raise ValueError("the shape does not fit the questions and the coding")

        def vector(name: str, size: int) -> Array:
            if archive[name].shape != (size,) or not (np.abs(archive[name]) < 1e4).all():
                raise ValueError(f"{name} does not fit the shape")
            return archive[name].astype(np.float32)

        normaliser = OutputNormaliser(*(vector(n, shape.outputs) for n in ("mean", "deviation")))
        postfilter = Postfilter(*(vector(f.name, coding.order + 1) for f in fields(Postfilter)))
        weights = vector("weights", shape.size)
        gains = archive.get("equaliser_db")
        if gains is not None and not (
            gains.ndim == len(gains) == 2 and np.abs(gains).max() <= _MAX_GAIN_DB
        ):
            raise ValueError("the equaliser is out of range")
        return cls(coding, questions, file.pause, shape, weights, normaliser, postfilter, gains)
