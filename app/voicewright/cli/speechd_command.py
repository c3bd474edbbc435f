"""`speechd`, which the studio and the player both have. It imports nothing of projects."""

from pathlib import Path
from typing import Annotated

import typer


def speechd(
    voice_files: Annotated[
        list[Path] | None, typer.Argument(metavar="VOICE_FILE...", help="Exported voices.")
    ] = None,
    install: Annotated[
        bool, typer.Option("--install", help="Add these voices to your Speech Dispatcher.")
    ] = False,
    remove: Annotated[
        bool, typer.Option("--remove", help="Take all installed voices out of it.")
    ] = False,
) -> None:
    """Speak for Orca and other programs, as a module of Speech Dispatcher."""
    if remove == bool(voice_files) or (remove and install):
        raise typer.BadParameter("Give one or more voice files, or only --remove.")
    if voice_files and not install:
        from voicewright.workflow.players.speechd_module import run_module

        run_module(voice_files)
        return
    from voicewright.workflow.players.speechd_setup import install_voices, remove_voices

    print(*(install_voices(voice_files) if voice_files else remove_voices()), sep="\n")
