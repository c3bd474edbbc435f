"""The `build` command, whose work `train` and `demo` share."""

from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import Folder, app
from voicewright.cli.output import print_left_out, print_voice, progress_bar
from voicewright.project.project import Project
from voicewright.workflow.state.backend_choice import TrainerName
from voicewright.workflow.state.status import project_status
from voicewright.workflow.state.voice_settings import VoiceSettings


@app.command()
def build(
    folder: Folder,
    draft: Annotated[bool, typer.Option("--draft", help="Stop at the HMM voice.")] = False,
) -> None:
    """Do whatever is out of date: align, then train the HMM, neural and hybrid voices."""
    build_and_report(folder, retrain=False, draft=draft)


def build_and_report(
    folder: Path,
    *,
    retrain: bool,
    trainer: TrainerName | None = None,
    settings: VoiceSettings | None = None,
    draft: bool = False,
) -> None:
    from voicewright.workflow.training.build import build_voice, train_voice

    with Project(folder) as project:
        with progress_bar() as listener:
            if retrain:
                built = train_voice(project, listener, trainer=trainer, settings=settings)
            else:
                built = build_voice(project, listener, draft=draft)
        print("Built" if built.is_new else "Nothing has changed since", end=" ")
        print_voice(built.voice)
        print_left_out(project_status(project))
