"""Files for other tools."""

from voicewright.cli.app import Folder, Output, VoiceName, app
from voicewright.cli.output import (
    counted,
    progress_bar,
    warn,
)
from voicewright.project.project import Project
from voicewright.workflow.exports import Export


@app.command()
def export(folder: Folder, what: Export, output: Output, voice: VoiceName = None) -> None:
    """Write labels, questions, the dictionary, HTS's training data or the voice for other tools."""
    from voicewright.workflow import exporting

    with Project(folder) as project, progress_bar() as listener:
        written = exporting.export(project, what, output, warn, voice, listener)
    print(
        f"Wrote {counted(written, 'file')} to {output}." if what.is_folder else f"Wrote {output}."
    )
