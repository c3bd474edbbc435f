"""Pronunciations."""

from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import Encoding, Folder, app
from voicewright.cli.output import (
    counted,
    warn,
)
from voicewright.formats.text import Decoder
from voicewright.project.project import Project
from voicewright.workflow import languages


@app.command()
def lexicon(folder: Folder, file: Path, encoding: Encoding = None) -> None:
    """Add pronunciations, and retrain letter-to-sound."""
    with Project(folder) as project:
        added = languages.add_lexicon(project, file, Decoder(encoding, warn))
    print(f"Added the pronunciations of {counted(added, 'word')}.")


@app.command()
def phonetize(
    folder: Folder,
    file: Path,
    ipa: Annotated[bool, typer.Option("--ipa", help="Answer in IPA.")] = False,
    encoding: Encoding = None,
) -> None:
    """Print each line of a file, a tab, and its phones."""
    with Project(folder) as project:
        front_end = languages.front_end_of(project)
    text = Decoder(encoding, warn).read(file)
    for number, line in enumerate(text.removesuffix("\n").split("\n") if text else [], start=1):
        phones, warnings = languages.phonetize(front_end, line, ipa=ipa)
        print(f"{line}\t{' '.join(phones)}")
        for message in warnings:
            warn(f"line {number}: {message}")
