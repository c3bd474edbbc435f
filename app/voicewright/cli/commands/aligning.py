"""Aligning."""

from typing import Annotated

from voicewright.cli.app import BACKEND, Folder, app
from voicewright.cli.output import (
    counted,
    print_list,
    progress_bar,
)
from voicewright.project.project import Project
from voicewright.workflow.choices import AlignerName, aligned_by
from voicewright.workflow.status import survey


@app.command()
def align(folder: Folder, backend: Annotated[AlignerName | None, BACKEND] = None) -> None:
    """Find where each phone, syllable and word lies in each recording."""
    from voicewright.workflow import building
    from voicewright.workflow.editing.overview import is_long

    with Project(folder) as project:
        with progress_bar() as listener:
            building.align(project, listener, aligner=backend)
        found, borrowed = survey(project), aligned_by(project).borrowed
    print(f"Aligned {counted(len(found.timed), 'recording')}.")
    print_list("Rare phones", ((p, f"borrowed from {other}") for p, other in borrowed.items()))
    advice = "“voicewright split” cuts it into sentences."
    print_list("Long recordings", ((entry.name, advice) for entry in found.timed if is_long(entry)))
    print_list("Set aside", ((entry.name, entry.problem) for entry in found.set_aside))
