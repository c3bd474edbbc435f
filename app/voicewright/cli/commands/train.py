"""The `train` command and its voice settings."""

from functools import partial
from typing import Annotated

import typer

from voicewright.cli.app import BACKEND, Folder, app
from voicewright.cli.commands.build import build_and_report
from voicewright.project.project import Project
from voicewright.workflow.state.backend_choice import TrainerName
from voicewright.workflow.state.voice_settings import (
    HIGHEST_ALPHA,
    HIGHEST_RATE,
    LOWEST_RATE,
    MAX_MIXTURES,
    MAX_STAGES,
    AnalysisName,
    PitchMethod,
    VoiceSettings,
    parse_gamma,
    voice_settings,
)

_PANEL = "For this run only (defaults: the Build page's voice settings)"
_setting = partial(typer.Option, rich_help_panel=_PANEL)
_PITCH = _setting(help="Predict F0 with trees, or from the spectrum for a smaller voice.")
_MIXTURES = _setting(min=1, max=MAX_MIXTURES, help="For mmse and mled: Gaussians, initially 1.")
_ANALYSIS = _setting(help="WORLD, or frame-wise cepstra with the MLSA vocoder, as in HTS.")
_ALPHA = _setting(min=0, max=HIGHEST_ALPHA, help="For mgc: the frequency warping.")
_GAMMA = _setting(help="For mgc: 0, or -1/N such as -1/3.")
_RATE = _setting(min=LOWEST_RATE, max=HIGHEST_RATE, help="The voice's sample rate in Hz.")


@app.command()
def train(
    folder: Folder,
    backend: Annotated[TrainerName | None, BACKEND] = None,
    pitch: Annotated[PitchMethod | None, _PITCH] = None,
    mixtures: Annotated[int | None, _MIXTURES] = None,
    analysis: Annotated[AnalysisName | None, _ANALYSIS] = None,
    alpha: Annotated[float | None, _ALPHA] = None,
    gamma: Annotated[str | None, _GAMMA] = None,
    sample_rate: Annotated[int | None, _RATE] = None,
) -> None:
    """Train a new voice, aligning first if the alignment is out of date."""
    stages = None if gamma is None else parse_gamma(gamma)
    if gamma is not None and stages is None:
        advice = f"Give 0, or -1/N with N from 1 to {MAX_STAGES}, such as -1/3."
        raise typer.BadParameter(advice, param_hint="--gamma")
    flags = {"pitch": pitch, "mixtures": mixtures, "analysis": analysis, "alpha": alpha}
    flags |= {"stages": stages, "sample_rate": sample_rate}
    overrides = {name: value for name, value in flags.items() if value is not None}
    settings = None
    if overrides:
        with Project(folder) as project:
            settings = voice_settings(project).model_copy(update=overrides)
        _refuse_unused_flags(settings, set(overrides))
    build_and_report(folder, retrain=True, trainer=backend, settings=settings)


def _refuse_unused_flags(settings: VoiceSettings, overrides: set[str]) -> None:
    if "mixtures" in overrides and settings.pitch is PitchMethod.TREE:
        raise typer.BadParameter("Add --pitch mmse or --pitch mled.", param_hint="--mixtures")
    if overrides & {"alpha", "stages"} and settings.analysis is not AnalysisName.MGC:
        raise typer.BadParameter("Add --analysis mgc.", param_hint="--alpha or --gamma")
