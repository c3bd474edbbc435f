"""Aligning and training."""

from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import (
    counted,
    print_list,
    print_voice,
    progress_bar,
)
from voicewright.project.project import Project
from voicewright.workflow.choices import AlignerName, TrainerName, aligned_by
from voicewright.workflow.status import survey

_BACKEND = typer.Option(help="For this run. Otherwise the Build page's choice, or builtin.")


@app.command()
def align(folder: Folder, backend: Annotated[AlignerName | None, _BACKEND] = None) -> None:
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


@app.command()
def train(folder: Folder, backend: Annotated[TrainerName | None, _BACKEND] = None) -> None:
    """Train a new voice, after aligning if that is out of date."""
    build_and_report(folder, retrain=True, trainer=backend)


@app.command()
def build(
    folder: Folder,
    draft: Annotated[bool, typer.Option("--draft", help="Stop at the HMM voice.")] = False,
) -> None:
    """Do whatever is out of date: align, then train."""
    build_and_report(folder, retrain=False)


def build_and_report(folder: Path, *, retrain: bool, trainer: TrainerName | None = None) -> None:
    from voicewright.workflow import building

    with Project(folder) as project:
        with progress_bar() as listener:
            if retrain:
                built = building.train(project, listener, trainer=trainer)
            else:
                built = building.build(project, listener)
        print("Built" if built.is_new else "Nothing has changed since", end=" ")
        print_voice(built.voice)
        print_list("Set aside", ((e.name, e.problem) for e in survey(project).set_aside))
