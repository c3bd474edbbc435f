"""Numbering the sounds that a graph can say: phones, each with any stress and tone."""

from collections.abc import Callable, Iterable

import numpy as np

from voicewright.language.pack import Pack
from voicewright.language.phoneset import Sound
from voicewright_backends.contracts import Array


class Sounds:
    """Number 0 is the pause. No table may be made before every sound has its number."""

    def __init__(self, pack: Pack) -> None:
        self.pack, self._ids = pack, {Sound(pack.pause): 0}

    def encode(self, sounds: Iterable[Sound]) -> tuple[int, ...]:
        """Number a pronunciation's sounds, and leave out any pause."""
        ids, pause = self._ids, self.pack.pause
        return tuple(ids.setdefault(sound, len(ids)) for sound in sounds if sound.phone != pause)

    @property
    def all(self) -> list[Sound]:
        return list(self._ids)

    def table(self, value: Callable[[Sound], object]) -> Array:
        return np.array([value(sound) for sound in self._ids])

    def having(self, *features: str) -> Array:
        """Return whether each sound has any of the features."""
        return self.table(
            lambda sound: bool(self.pack.phone_set.features(sound.phone) & {*features})
        )
