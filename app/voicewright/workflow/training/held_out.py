"""The sentences that a project keeps out of training, so that its voices can be compared."""

from collections.abc import Sequence

from pydantic import Field

from voicewright.evaluation.held_out import (
    MIN_HELD_OUT,
    Sentence,
    choose_held_out,
    still_held_out,
    wanted_count,
)
from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.state.settings import load_settings, save_settings
from voicewright_backends.contracts import LabelledRecording


class HeldOutSentences(StoredSettings):
    STORAGE_KEY = "heldoutsentences"

    names: list[str] = Field(default_factory=list)


def held_out_names(project: Project) -> list[str]:
    """Return every recording held out so far. A voice's report names those of its own build."""
    return load_settings(project, HeldOutSentences).names


def clear_held_out(project: Project) -> None:
    """Clear the held-out set, so that the next build chooses one to suit the corpus."""
    save_settings(project, HeldOutSentences())


def hold_out(project: Project, corpus: Sequence[LabelledRecording], pause: str) -> list[str]:
    """Return the names to hold out of this build. They are chosen once and then stored.

    One that is set aside, or now contains a rare phone, is skipped for as long as that is so.
    Others are added only when fewer than three are left.
    """
    sentences = [
        Sentence(
            item.recording.name,
            tuple(segment.phone for segment in item.segments if segment.phone != pause),
            item.recording.duration_s,
        )
        for item in corpus
    ]
    wanted, names = wanted_count(len(corpus)), held_out_names(project)
    held = still_held_out(sentences, names) if wanted else []
    if wanted and len(held) < MIN_HELD_OUT:
        held = choose_held_out(sentences, MIN_HELD_OUT if held else wanted, held)
        save_settings(project, HeldOutSentences(names=list(dict.fromkeys([*names, *held]))))
    return held
