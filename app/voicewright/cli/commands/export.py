"""Exporting files for other tools."""

from typing import Annotated

import typer

from voicewright.cli.app import Folder, Output, VoiceName, app
from voicewright.cli.output import plural, progress_bar, warn
from voicewright.formats.limits import HIGHEST_RATE, LOWEST_RATE
from voicewright.project.project import Project
from voicewright.workflow.export.kinds import ExportKind


@app.command()
def export(
    folder: Folder,
    what: ExportKind,
    output: Output,
    voice: VoiceName = None,
    rate: Annotated[
        int | None,
        typer.Option(min=LOWEST_RATE, max=HIGHEST_RATE, help="A corpus's sample rate, in Hz."),
    ] = None,
) -> None:
    """Write the corpus, its labels, the dictionary or the voice for other tools."""
    from voicewright.workflow.export.export import export_project

    if rate and not what.is_corpus:
        raise typer.BadParameter("It is for ljspeech, festvox and mfa.", param_hint="--rate")
    if voice and what not in {ExportKind.HTSVOICE, ExportKind.NVDA, ExportKind.PIPER}:
        raise typer.BadParameter("It is for htsvoice, nvda and piper.", param_hint="--voice")
    report: list[str] = []
    with Project(folder) as project, progress_bar() as listener:
        written = export_project(
            project, what, output, warn, voice, listener, rate=rate, tell=report.append
        )
    count = plural(written, "recording" if what.is_corpus else "file")
    print(
        f"Wrote {count} to {output}." if what.is_folder else f"Wrote {output}.", *report, sep="\n"
    )
