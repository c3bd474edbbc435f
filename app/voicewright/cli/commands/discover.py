"""Discovering a language's sounds."""

from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import counted, progress_bar
from voicewright.project.discovered import Discovered
from voicewright.project.project import Project
from voicewright.workflow.runtime.progress import spoken_time
from voicewright.workflow.state.discovery import DiscoveryRecord
from voicewright.workflow.state.settings import load_settings

_ROUNDS = typer.Option(
    min=0, max=50, help="Rounds of aligning and listening again; 0 keeps the first labels."
)


@app.command()
def discover(folder: Folder, rounds: Annotated[int | None, _ROUNDS] = None) -> None:
    """Find the sounds and pronunciations afresh, learning from your corrections."""
    from voicewright.workflow.language.discover import discover_afresh

    with Project(folder) as project:
        with progress_bar() as listener:
            discover_afresh(project, listener, rounds=rounds)
        record, words = (
            load_settings(project, DiscoveryRecord),
            Discovered(project.database).words(),
        )
    phones = {phone for word in words for phone in word.phones.split()}
    print(
        f"Discovered {counted(len(words), 'word')} with {counted(len(phones), 'phone')} in "
        f"{spoken_time(record.speech_s)} of speech."
    )
    for side, listed in (("before", record.pause_before), ("after", record.pause_after)):
        if listed:
            print(f"The speaker pauses {side}: {', '.join(listed)}")
    if record.unheard:
        count = counted(len(record.unheard), "recording")
        print(f"Some words could not be heard in {count}, whose text may be wrong.")
