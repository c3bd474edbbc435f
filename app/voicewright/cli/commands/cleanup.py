"""Cleaning up takes."""

from functools import partial
from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import counted, print_list, progress_bar
from voicewright.project.project import Project
from voicewright.recording.cleanup import LEAST_MARGIN_S, Cleanup
from voicewright.workflow.recording.cleanup import clean_up
from voicewright.workflow.runtime.progress import Step, Tracker


@app.command()
def clean(
    folder: Folder,
    edges: Annotated[
        float | None,
        typer.Option(min=LEAST_MARGIN_S, max=2, help="Seconds of silence at each end."),
    ] = None,
    pauses: Annotated[
        float | None,
        typer.Option(min=2 * LEAST_MARGIN_S, max=5, help="Seconds that a pause may last."),
    ] = None,
    loudness: Annotated[
        float | None, typer.Option(min=-40, max=-12, help="The speech's level in dBFS.")
    ] = None,
    compress: Annotated[bool, typer.Option("--compress", help="Soften loud syllables.")] = False,
    even_speed: Annotated[bool, typer.Option("--even-speed", help="Even out speed.")] = False,
) -> None:
    """Set the takes' clean-up, which never changes their files. With no option, undo it."""
    settings = Cleanup(
        edge_silence_s=edges,
        longest_pause_s=pauses,
        loudness_db=loudness,
        compress=compress,
        even_speed=even_speed,
    )
    with Project(folder) as project, progress_bar() as listener:
        report = clean_up(project, settings, partial(Tracker([Step.LISTEN], listener), Step.LISTEN))
    print(f"Changed the clean-up of {counted(report.changed, 'take')}.")
    if report.held:
        print(f"Timing kept for a person's labels ({len(report.held)}):", " ".join(report.held))
    print_list("Not read", report.unreadable)
