"""Training."""

from typing import Annotated

from voicewright.cli.app import BACKEND, Folder, app
from voicewright.cli.commands.building import build_and_report
from voicewright.workflow.choices import TrainerName


@app.command()
def train(folder: Folder, backend: Annotated[TrainerName | None, BACKEND] = None) -> None:
    """Train a new voice, after aligning if that is out of date."""
    build_and_report(folder, retrain=True, trainer=backend)
