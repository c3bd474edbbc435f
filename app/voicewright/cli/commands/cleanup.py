"""Cleaning up takes."""

from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import plural, print_list, progress_bar
from voicewright.recording.cleanup import MIN_MARGIN_S, CleanupSettings
from voicewright.workflow.tasks.record import clean_task


@app.command()
def clean(
    folder: Folder,
    edges: Annotated[
        float | None,
        typer.Option(min=MIN_MARGIN_S, max=2, help="Seconds of silence at each end."),
    ] = None,
    pauses: Annotated[
        float | None,
        typer.Option(min=2 * MIN_MARGIN_S, max=5, help="The longest pause, in seconds."),
    ] = None,
    loudness: Annotated[
        float | None, typer.Option(min=-40, max=-12, help="The speech's level in dBFS.")
    ] = None,
    compress: Annotated[bool, typer.Option("--compress", help="Soften loud syllables.")] = False,
    even_speed: Annotated[bool, typer.Option("--even-speed", help="Even out speed.")] = False,
) -> None:
    """Clean up the takes without changing their files. With no option, undo the clean-up."""
    settings = CleanupSettings(
        edge_silence_s=edges,
        longest_pause_s=pauses,
        loudness_db=loudness,
        compress=compress,
        even_speed=even_speed,
    )
    with progress_bar() as listener:
        report = clean_task(listener, folder, settings)
    print(f"Changed the clean-up of {plural(report.changed, 'take')}.")
    if report.timing_kept:
        print(
            f"Timing kept for a person's labels ({len(report.timing_kept)}):",
            " ".join(report.timing_kept),
        )
    print_list("Not read", report.unreadable)
