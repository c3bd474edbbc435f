"""What the aligner's saved models were taught, and whether they can serve a changed project."""

from collections.abc import Sequence
from typing import Self

from pydantic import BaseModel, field_validator

from voicewright.evaluation.doubts import Norms
from voicewright.workflow.state.status import PromptStatus

# The share of the speech that may be new or changed since the models were trained.
_MOST_CHANGED = 0.15
# Checked recordings teach the refiner, which moves every boundary. That waits until this many
# are new, and half as many as it has learned from.
_MOST_NEWLY_CHECKED, _CHECKED_GROWTH = 20, 0.5
# Models from less speech know their own recordings too much better than others to judge those.
_LEAST_SPEECH_S = 180


class AlignerTrainingRecord(BaseModel):
    """`inputs` are those of the recordings then tried, of which `checked` had a person's times.

    A recording that is aligned later is judged by the same `misfit_limit` and `norms`.
    """

    inputs: frozenset[str]
    checked: int
    speech_s: float
    misfit_limit: float | None
    norms: Norms

    @field_validator("norms")
    @classmethod
    def _plausible(cls, norms: Norms) -> Norms:
        lengths_fit = all(abs(median) < 20 for median, _ in norms.lengths.values())
        pairs = (pair for usual in norms for pair in usual.values())
        if not (lengths_fit and all(abs(m) < 1e6 and 0.01 < spread < 1e6 for m, spread in pairs)):
            raise ValueError("no corpus has such norms")
        return norms

    @classmethod
    def of(cls, entries: Sequence[PromptStatus], misfit_limit: float | None, norms: Norms) -> Self:
        return cls(
            inputs=frozenset(entry.inputs for entry in entries),
            checked=_checked(entries),
            speech_s=_speech_s(entries),
            misfit_limit=misfit_limit,
            norms=norms,
        )

    def doubts(self, misfit: float) -> bool:
        return self.misfit_limit is not None and misfit > self.misfit_limit

    def serves(self, entries: Sequence[PromptStatus]) -> bool:
        """Changes add up from one update to the next, so many small ones also end in training."""
        new = [entry for entry in entries if entry.inputs not in self.inputs]
        return (
            self.speech_s >= _LEAST_SPEECH_S
            and _speech_s(new) <= _MOST_CHANGED * _speech_s(entries)
            and _checked(new) < max(_MOST_NEWLY_CHECKED, _CHECKED_GROWTH * self.checked)
        )


def _speech_s(entries: Sequence[PromptStatus]) -> float:
    return sum(entry.duration_s for entry in entries)


def _checked(entries: Sequence[PromptStatus]) -> int:
    return sum(entry.given.checked for entry in entries if entry.given)
