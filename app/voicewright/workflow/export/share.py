"""Sharing a project's voice: the file that its audience needs, with a page of instructions."""

from functools import partial
from pathlib import Path

from voicewright.errors import FileError
from voicewright.formats.text import Decoder
from voicewright.formats.voice_folder import StoredVoice
from voicewright.project.project import Project
from voicewright.workflow.export.audience import Audience, Shared, note_shared
from voicewright.workflow.export.instructions import instructions_path, write_instructions
from voicewright.workflow.players.document import read_aloud
from voicewright.workflow.players.nvda_addon import write_nvda_addon
from voicewright.workflow.players.screen_voice import check_reads_text
from voicewright.workflow.players.speechd_setup import install_voices
from voicewright.workflow.runtime.output_files import check_non_audio_output, check_sound_output
from voicewright.workflow.runtime.progress import Listener
from voicewright.workflow.synthesis.speech import ProsodyControls
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright.workflow.synthesis.voice_cache import scratch_file
from voicewright.workflow.voices.archive import export_voice


def share_voice(project: Project, voice: StoredVoice, audience: Audience, path: Path) -> Shared:
    """Write a voice file, or for NVDA an add-on. The voice must have its details."""
    notes: tuple[str, ...] = ()
    if audience is Audience.NVDA:
        check_non_audio_output(path)
        with scratch_file() as voice_file:
            export_voice(voice, voice_file)
            notes = write_nvda_addon(voice_file, path)
    else:
        if audience is Audience.SPEECHD:
            check_reads_text(Synthesiser(voice), Path(voice.name))
        export_voice(voice, path)
    note_shared(project, voice)
    return Shared(path, write_instructions(audience, voice, path), notes)


def share_piper(project: Project, voice: str, folder: Path, listener: Listener) -> Shared:
    from voicewright.workflow.export.piper.export import export_piper

    messages: list[str] = []
    report = export_piper(project, folder, messages.append, voice, listener)
    page = instructions_path(Audience.PIPER, folder / f"{report.name}.onnx")
    return Shared(folder, page, tuple(report.lines()), tuple(messages))


def install_voice(project: Project, voice: StoredVoice) -> tuple[str, ...]:
    """Install the voice in this user's Speech Dispatcher, and return notes."""
    check_reads_text(Synthesiser(voice), Path(voice.name))
    with scratch_file() as voice_file:
        export_voice(voice, voice_file)
        notes = install_voices([voice_file])
    note_shared(project, voice)
    return notes


def share_document(
    project: Project,
    voice: StoredVoice,
    document: Path,
    path: Path,
    speed: float,
    listener: Listener | None = None,
) -> Shared:
    check_sound_output(project, path)
    if path.resolve() == document.resolve():
        raise FileError(path, "It is being read, and would be lost. Choose another name.")
    warnings: list[str] = []
    speak = partial(Synthesiser(voice).chunks, prosody=ProsodyControls(speed), streaming=False)
    decoder = Decoder(warn=warnings.append)
    report = read_aloud(speak, document, path, decoder, listener, speed=speed)
    note_shared(project, voice)
    page = write_instructions(Audience.LISTENERS, voice, path)
    return Shared(path, page, warnings=(*warnings, *report.warnings()))
