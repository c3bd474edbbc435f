"""The project's voices side by side."""

from dataclasses import replace
from typing import NamedTuple

from voicewright.errors import VoicewrightError
from voicewright.evaluation.held_out import SMALLEST_CORPUS
from voicewright.formats.voice_folder import StoredVoice
from voicewright.formats.voice_scores import PhoneScore, Scores
from voicewright.project.project import Project

NO_SCORES = (
    f"Scores need {SMALLEST_CORPUS} usable recordings or more, so that a few without rare phones "
    "can be held out. Record more, and build again."
)


class PhoneRow(NamedTuple):
    """A phone's training examples, their share of all, and its errors if it was scored."""

    phone: str
    examples: int
    coverage_percent: float
    score: PhoneScore | None


def voice_in_use(project: Project) -> str:
    """Return the name of the voice that speaks unless another is asked for, if there is one."""
    try:
        return project.voices.find().name
    except VoicewrightError:
        return ""


def rename_voice(project: Project, name: str, title: str) -> StoredVoice:
    return project.voices.rename(name, title)


def delete_voice(project: Project, name: str) -> str:
    with project.busy():
        return project.voices.delete(name)


def by_phone(voice: StoredVoice, scores: Scores | None) -> list[PhoneRow]:
    """Return every phone of the voice, the commonest first."""
    scored = {score.phone: score for score in scores.phones} if scores else {}
    counts = dict.fromkeys([*voice.report.borrowed, *scored], 0) | voice.report.coverage
    total = max(sum(counts.values()), 1)
    return [
        PhoneRow(phone, counts[phone], round(100 * counts[phone] / total, 2), scored.get(phone))
        for phone in sorted(counts, key=lambda phone: (-counts[phone], phone))
    ]


def scores_here(project: Project, voice: StoredVoice) -> Scores:
    """Return a build's scores, or measure a voice from elsewhere on this project's sentences."""
    scores = _measured(project, voice) if voice.is_foreign else voice.report.scores
    if scores is None:
        raise VoicewrightError(f"{voice.name} has no scores. {NO_SCORES}")
    return scores


def _measured(project: Project, voice: StoredVoice) -> Scores | None:
    from voicewright.workflow.runtime.progress import Tracker
    from voicewright.workflow.runtime.workspace import workspace
    from voicewright.workflow.synthesis.synthesiser import Synthesiser
    from voicewright.workflow.training.train import gather, score_voice

    speaker, material = Synthesiser(voice), gather(project)
    held_out = []
    for item in material.held_out:
        labels = speaker.translated([segment.label for segment in item.segments])
        segments = (replace(s, label=label) for s, label in zip(item.segments, labels, strict=True))
        held_out.append(replace(item, segments=tuple(segments)))
    with workspace(project, Tracker([], None)) as space:
        return score_voice(speaker.voice, replace(material, held_out=held_out), space)
