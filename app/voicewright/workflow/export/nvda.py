"""Exporting a project's voice as an NVDA add-on."""

import tempfile
from pathlib import Path

from voicewright.project.project import Project
from voicewright.workflow.players.nvda_addon import write_nvda_addon
from voicewright.workflow.runtime.output_files import check_non_audio_output
from voicewright.workflow.voices.archive import export_voice
from voicewright.workflow.voices.details import with_details


def export_nvda(project: Project, voice: str | None, path: Path) -> tuple[str, ...]:
    """Return notes for the user."""
    check_non_audio_output(path)
    stored = with_details(project, project.voices.find(voice))
    with tempfile.TemporaryDirectory() as folder:
        export_voice(stored, voice_file := Path(folder, "voice.zip"))
        return write_nvda_addon(voice_file, path)
