"""Finding a language's phones and pronunciations from its recordings and their text."""

from voicewright.project.project import Project
from voicewright.workflow.progress import Step, Tracker


def steps_due(project: Project) -> tuple[Step, ...]:
    """Return the steps that `bring_up_to_date` would go through."""
    return ()


def bring_up_to_date(project: Project, track: Tracker) -> None:
    """Discover what the project's language lacks. Hold the lock."""
