"""The `rejections` command: listing and undoing what `explain --reject` has done."""

from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.errors import VoicewrightError
from voicewright.project.project import Project
from voicewright.workflow.voices.rejections import restore


@app.command()
def rejections(
    folder: Folder,
    numbers: Annotated[
        list[int] | None,
        typer.Option("--restore", metavar="N", help="Undo this one. May be repeated."),
    ] = None,
    restore_all: Annotated[bool, typer.Option("--restore-all", help="Undo them all.")] = False,
) -> None:
    """List the stretches of recordings that the hybrid voices may not use, or restore them."""
    with Project(folder) as project:
        listed = dict(enumerate(project.rejections(), start=1))
        if unknown := [number for number in numbers or () if number not in listed]:
            raise VoicewrightError(
                f"There is no rejection {unknown[0]}. Leave --restore out to list them."
            )
        if chosen := [one for n, one in listed.items() if restore_all or n in (numbers or ())]:
            restore(project, chosen)
    for one in chosen:
        print(f"Restored {one.name}, {one.start_s:.3f} to {one.end_s:.3f} s.")
    for number, one in () if chosen else listed.items():
        print(f"{number}\t{one.phone}\t{one.name}\t{one.start_s:.3f}\t{one.end_s:.3f}")
    if not listed:
        print("Nothing has been rejected.")
