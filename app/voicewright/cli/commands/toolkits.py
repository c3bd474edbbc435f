"""The user's own HTK, HTS and hts_engine, and voices made elsewhere."""

from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import warn
from voicewright.errors import VoicewrightError
from voicewright.project.project import Project
from voicewright.workflow.backends.toolkits import (
    PRODUCTS,
    ToolkitCondition,
    ToolkitKind,
    choose_folder,
    chosen_folder,
)

ProgramFolder = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Remember the folder of its programs.")
]


@app.command()
def toolkits(
    htk: ProgramFolder = None,
    hts: ProgramFolder = None,
    hts_engine: ProgramFolder = None,
    forget: Annotated[bool, typer.Option("--forget", help="Forget the folders.")] = False,
) -> None:
    """Find HTK, HTS and hts_engine, and test each on a tiny job."""
    from voicewright.workflow.backends.toolkit_check import run_self_test

    folders = {ToolkitKind.HTK: htk, ToolkitKind.HTS: hts, ToolkitKind.ENGINE: hts_engine}
    for kind, folder in folders.items():
        previous, product = chosen_folder(kind), PRODUCTS[kind]
        if folder or forget:
            choose_folder(kind, folder)
        check = run_self_test(kind)
        if folder and check.condition is not ToolkitCondition.READY:
            choose_folder(kind, previous)
            raise VoicewrightError(f"{check.problem} Name the folder that holds its programs.")
        print(f"{product.title}: {check.condition}{f' in {check.folder}' if check.folder else ''}")
        if check.condition is ToolkitCondition.MISSING:
            print(f"  {check.problem} {product.purpose}\n  {product.how_to_get} {product.site}")
        elif check.problem:
            print(f"  {check.problem}")


@app.command(name="import-voice")
def import_voice(
    folder: Folder, file: Annotated[Path, typer.Argument(help="An exported zip, or an .htsvoice.")]
) -> None:
    """Add a voice that was made elsewhere, to speak with “say --voice”."""
    from voicewright.workflow.voices import importing

    with Project(folder) as project:
        stored = importing.import_voice(project, file)
    for note in stored.report.notes:
        warn(note)
    print(f"Imported {file.name} as {stored.name}.")
