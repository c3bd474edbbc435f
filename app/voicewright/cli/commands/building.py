"""Aligning and training."""

from enum import StrEnum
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
from voicewright.workflow.status import survey


class Backend(StrEnum):
    BUILTIN = "builtin"


BackendName = Annotated[Backend, typer.Option(help="The engine to use.")]


@app.command()
def align(folder: Folder, backend: BackendName = Backend.BUILTIN) -> None:
    """Find where each phone, syllable and word lies in each recording."""
    from voicewright.workflow import building

    with Project(folder) as project:
        with progress_bar() as listener:
            building.align(project, listener)
        found = survey(project)
    print(f"Aligned {counted(len(found.timed), 'recording')}.")
    print_list("Set aside", ((entry.name, entry.problem) for entry in found.set_aside))


@app.command()
def train(folder: Folder, backend: BackendName = Backend.BUILTIN) -> None:
    """Train a new voice, after aligning if that is out of date."""
    build_and_report(folder, retrain=True)


@app.command()
def build(
    folder: Folder,
    draft: Annotated[bool, typer.Option("--draft", help="Stop at the HMM voice.")] = False,
) -> None:
    """Do whatever is out of date: align, then train."""
    build_and_report(folder, retrain=False)


def build_and_report(folder: Path, *, retrain: bool) -> None:
    from voicewright.workflow import building

    with Project(folder) as project:
        with progress_bar() as listener:
            built = building.build(project, listener, retrain=retrain)
        print("Built" if built.is_new else "Nothing has changed since", end=" ")
        print_voice(built.voice)
        print_list("Set aside", ((e.name, e.problem) for e in survey(project).set_aside))
