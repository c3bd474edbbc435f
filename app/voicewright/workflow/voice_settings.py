"""How the HMM voice is analysed, and where its pitch comes from."""

from enum import StrEnum

from pydantic import BaseModel

from voicewright.project.project import Project
from voicewright.workflow.remembering import recall


class Pitch(StrEnum):
    TREE = "tree"


class VoiceSettings(BaseModel):
    pitch: Pitch = Pitch.TREE

    def described(self) -> dict[str, str]:
        """Return the settings that had an effect, for a voice's report."""
        return {"pitch": str(self.pitch)}


def voice_settings(project: Project) -> VoiceSettings:
    return recall(project, VoiceSettings)
