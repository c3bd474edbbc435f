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
    Condition,
    ToolkitKind,
    choose_folder,
    chosen_folder,
)

Place = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Remember the folder of its programs.")
]


@app.command()
def toolkits(
    htk: Place = None,
    hts: Place = None,
    hts_engine: Place = None,
    forget: Annotated[bool, typer.Option("--forget", help="Forget the folders.")] = False,
) -> None:
    """Find HTK, HTS and hts_engine, and try each on a tiny job."""
    from voicewright.workflow.backends.toolkit_check import try_toolkit

    for kind, folder in {
        ToolkitKind.HTK: htk,
        ToolkitKind.HTS: hts,
        ToolkitKind.ENGINE: hts_engine,
    }.items():
        before, product = chosen_folder(kind), PRODUCTS[kind]
        if folder or forget:
            choose_folder(kind, folder)
        found = try_toolkit(kind)
        if folder and found.condition is not Condition.READY:
            choose_folder(kind, before)
            raise VoicewrightError(f"{found.problem} Name the folder that holds its programs.")
        print(f"{product.title}: {found.condition}{f' in {found.folder}' if found.folder else ''}")
        if found.condition is Condition.MISSING:
            print(f"  {found.problem} {product.purpose}\n  {product.getting} {product.site}")
        elif found.problem:
            print(f"  {found.problem}")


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
