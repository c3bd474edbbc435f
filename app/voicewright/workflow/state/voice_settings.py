"""The HMM voice's settings: its spectral analysis, and how its pitch is predicted."""

from enum import StrEnum
from fractions import Fraction

from pydantic import Field

from voicewright.project.project import Project
from voicewright.project.settings import StoredSettings
from voicewright.workflow.state.settings import load_settings, save_settings
from voicewright_backends.contracts import Analysis

MAX_MIXTURES, MAX_STAGES, HIGHEST_ALPHA = 64, 8, 0.7
LOWEST_RATE, HIGHEST_RATE = 8000, 48000


class PitchMethod(StrEnum):
    TREE = "tree"
    MMSE = "mmse"
    MLED = "mled"


class AnalysisName(StrEnum):
    WORLD = "world"
    MGC = "mgc"


class VoiceSettings(StoredSettings):
    """The user's settings. A field that is None is chosen to suit the recordings.

    `stages` is -1/γ, or 0 for a γ of 0. It and `alpha` apply only to MGC analysis, and `mixtures`
    only to MMSE and MLED pitch.
    """

    STORAGE_KEY = "voicesettings"

    pitch: PitchMethod = PitchMethod.TREE
    mixtures: int = Field(default=1, ge=1, le=MAX_MIXTURES)
    analysis: AnalysisName = AnalysisName.WORLD
    sample_rate: int | None = Field(default=None, ge=LOWEST_RATE, le=HIGHEST_RATE)
    alpha: float | None = Field(default=None, ge=0, le=HIGHEST_ALPHA)
    stages: int = Field(default=0, ge=0, le=MAX_STAGES)

    def for_report(self) -> dict[str, str]:
        """Return the settings that had an effect, for a voice's report."""
        described = {"pitch": str(self.pitch)}
        if self.pitch is not PitchMethod.TREE:
            described["mixtures"] = str(self.mixtures)
        if self.analysis is AnalysisName.MGC:
            described |= {"analysis": str(self.analysis), "gamma": format_gamma(self.stages)}
            if self.alpha is not None:
                described["alpha"] = f"{self.alpha:g}"
        if self.sample_rate is not None:
            described["sample_rate"] = str(self.sample_rate)
        return described

    def for_backend(self) -> Analysis:
        if self.analysis is AnalysisName.WORLD:
            return Analysis(self.sample_rate)
        gamma = -1 / self.stages if self.stages else 0.0
        return Analysis(self.sample_rate, mgc=True, alpha=self.alpha, gamma=gamma)


def format_gamma(stages: int) -> str:
    return str(Fraction(-1, stages)) if stages else "0"


def parse_gamma(gamma: str) -> int | None:
    """Read γ as a fraction or to two decimal places. Return None if no filter has that γ."""
    numerator, _, denominator = gamma.replace("−", "-").partition("/")
    try:
        value = float(numerator) / float(denominator or 1)
    except (ValueError, ZeroDivisionError):
        return None
    near = (n for n in range(1, MAX_STAGES + 1) if abs(value + 1 / n) < 0.0051)
    return 0 if value == 0 else next(near, None)


def voice_settings(project: Project) -> VoiceSettings:
    return load_settings(project, VoiceSettings)


def choose_voice_settings(project: Project, settings: VoiceSettings) -> None:
    save_settings(project, settings)
