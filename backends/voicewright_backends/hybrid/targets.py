"""What the network asks for in a sentence: its frames, and the half-phones to search for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from voicewright_backends.contracts import Array, Parameters
from voicewright_backends.hybrid.half_phones import (
    FRAMES_PER_S,
    LOG_F0,
    HalfPhones,
    frame_features,
    phone_of,
)
from voicewright_backends.hybrid.inventory import Inventory
from voicewright_backends.neural.voice import NeuralVoice
from voicewright_backends.voice.matching import QuestionMatcher


@dataclass(frozen=True)
class Targets:
    """A sentence's vocoder `parameters`, and their features in `frames`.

    The other fields have a row for each of the `halves`, and are as in `Units`.
    """

    parameters: Parameters
    frames: Array
    halves: HalfPhones
    is_pause: Array
    contexts: Array
    vectors: Array
    first: Array
    last: Array


class TargetPredictor:
    def __init__(self, network: NeuralVoice, inventory: Inventory) -> None:
        # Sharpening helps the vocoder, but takes the targets further from any recorded unit.
        postfilter = replace(network.postfilter, sharpening=0 * network.postfilter.sharpening)
        self._network, self._inventory = replace(network, postfilter=postfilter), inventory
        self._matcher = QuestionMatcher((inventory.pause, *inventory.questions))
        self._phones = {phone: number for number, phone in enumerate(inventory.phones)}
        self._usual_log_f0 = float(inventory.units.first[:, LOG_F0].mean())

    def ends_s(self, labels: Sequence[str]) -> tuple[float, ...]:
        lengths_s = np.diff(self._network.ends_s(labels), prepend=0)
        is_pause = self._matcher.answers(labels)[:, 0]
        return tuple(np.cumsum(self._inventory.prosody.durations(lengths_s, is_pause)).tolist())

    def predict(self, labels: Sequence[str], ends_s: Sequence[float] | None = None) -> Targets:
        answers, prosody = self._matcher.answers(labels), self._inventory.prosody
        is_pause = answers[:, 0]
        generated = self._network.generate(
            labels, self.ends_s(labels) if ends_s is None else ends_s
        )
        parameters, voiced = generated.parameters, generated.parameters.f0_hz > 0
        frames = frame_features(parameters.mcep, parameters.f0_hz, self._usual_log_f0)
        frames[:, LOG_F0] = prosody.log_f0(frames[:, LOG_F0], voiced)
        edges = np.round(np.array([0, *generated.ends_s]) * FRAMES_PER_S).astype(int)
        halves = HalfPhones.of(edges, is_pause)
        points = halves.sample(frames)
        inputs = np.hstack([*points.swapaxes(0, 1), answers[halves.segment, 1:]])
        unknown = len(self._phones)
        return Targets(
            replace(parameters, f0_hz=np.exp(frames[:, LOG_F0]) * voiced),
            frames,
            halves,
            is_pause[halves.segment],
            halves.contexts([self._phones.get(phone_of(label), unknown) for label in labels]),
            inputs @ self._inventory.projection,
            points[:, 0],
            points[:, -1],
        )
