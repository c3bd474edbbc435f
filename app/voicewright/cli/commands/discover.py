"""Discovering a language's sounds."""

from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import plural, progress_bar
from voicewright.project.discovered import DiscoveredWords
from voicewright.project.project import Project
from voicewright.workflow.runtime.progress import format_duration
from voicewright.workflow.state.discovery import DiscoveryRecord
from voicewright.workflow.state.settings import load_settings

_ROUNDS = typer.Option(min=0, max=50, help="Rounds of re-estimation; 0 keeps the first labels.")


@app.command()
def discover(folder: Folder, rounds: Annotated[int | None, _ROUNDS] = None) -> None:
    """Discover the phones and pronunciations again from the start, using your corrections."""
    from voicewright.workflow.language.discover import discover_afresh

    with Project(folder) as project:
        with progress_bar() as listener:
            discover_afresh(project, listener, rounds=rounds)
        record = load_settings(project, DiscoveryRecord)
        words = DiscoveredWords(project.database).words()
    phones = {phone for word in words for phone in word.phones.split()}
    print(
        f"Discovered {plural(len(words), 'word')} with {plural(len(phones), 'phone')} in "
        f"{format_duration(record.speech_s)} of speech."
    )
    for side, pause_words in (("before", record.pause_before), ("after", record.pause_after)):
        if pause_words:
            print(f"The speaker pauses {side}: {', '.join(pause_words)}")
    if record.unheard:
        count = plural(len(record.unheard), "recording")
        print(f"Some words could not be heard in {count}, whose text may be wrong.")
