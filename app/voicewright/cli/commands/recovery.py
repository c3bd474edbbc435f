"""Checking a project, and its backups."""

from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import counted, print_list
from voicewright.errors import FileError
from voicewright.project.project import Project
from voicewright.workflow import recovery


@app.command()
def check(
    folder: Folder,
    mend: Annotated[
        bool, typer.Option("--mend", help="First rebuild the database, if it is damaged.")
    ] = False,
) -> None:
    """Read the database, every take and every voice, and say what is wrong."""
    for sentence in recovery.mend(folder) if mend else ():
        print(sentence)
    with Project(folder) as project:
        faults = list(recovery.faults_of(project))
    print_list("Faults", faults)
    if faults:
        raise FileError(folder, f"It has {counted(len(faults), 'fault')}, listed with remedies.")
    print("The database, the takes and the voices are sound.")


@app.command()
def backup(
    folder: Folder,
    listed: Annotated[bool, typer.Option("--list", help="List the backups instead.")] = False,
) -> None:
    """Keep a copy of the project's database for good. Others are made and removed unasked."""
    if not listed:
        with Project(folder) as project:
            print(f"Wrote {recovery.back_up(project).path}.")
        return
    found = list(recovery.described_backups(folder))
    for number, one in enumerate(found, start=1):
        holds = one.problem or f"{counted(one.recordings, 'recording')}, {one.checked} checked"
        made = one.backup.made.astimezone()
        print(f"{number:2}  {made:%Y-%m-%d %H:%M}  {one.backup.path.name}  {holds}")
    if not found:
        print("There are no backups yet.")


@app.command()
def restore(
    folder: Folder,
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[BACKUP]", help="Its number or file name; else the newest that differs."
        ),
    ] = None,
) -> None:
    """Take the project's database back to a backup. The present one is kept as another."""
    print(*recovery.restore(folder, name), sep="\n")
