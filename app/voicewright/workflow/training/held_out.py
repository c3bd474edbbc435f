"""The sentences that a project keeps out of training, so that its voices can be compared."""

from collections.abc import Sequence

from pydantic import Field

from voicewright.evaluation.held_out import FEWEST, Sentence, chosen, still_held, wanted_count
from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.state.settings import load_settings, save_settings
from voicewright_backends.contracts import LabelledRecording


class HeldOutSentences(StoredSettings):
    STORAGE_KEY = "heldoutsentences"

    names: list[str] = Field(default_factory=list)


def held_out_names(project: Project) -> list[str]:
    """Return the recordings set apart so far. A voice's report names those that it left out."""
    return load_settings(project, HeldOutSentences).names


def forget_held_out(project: Project) -> None:
    """Let the next build choose afresh, as suits the corpus then."""
    save_settings(project, HeldOutSentences())


def hold_out(project: Project, corpus: Sequence[LabelledRecording], pause: str) -> list[str]:
    """Return the names to keep out of this build. They are chosen once and then remembered.

    One that is set aside or has come to hold a rare phone is passed over until that is mended,
    and others are added only when fewer than three are left.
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
    held = still_held(sentences, names) if wanted else []
    if wanted and len(held) < FEWEST:
        held = chosen(sentences, FEWEST if held else wanted, held)
        save_settings(project, HeldOutSentences(names=list(dict.fromkeys([*names, *held]))))
    return held
