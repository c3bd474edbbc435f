"""The `say` command: synthesising text, phones or labels."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import AsPhones, Encoding, Folder, Output, VoiceName, app
from voicewright.cli.output import plural, warn
from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project
from voicewright.workflow.backends.toolkits import ToolkitKind, toolkit
from voicewright.workflow.runtime.output_files import OutputFolder, write_sound
from voicewright.workflow.synthesis.speech import PlayerName, ProsodyControls
from voicewright.workflow.voices.batch_synthesis import say_lines

_OTHER_AUDIO = {".aiff", ".flac", ".m4a", ".mp3", ".ogg", ".opus"}


@app.command()
def say(
    folder: Folder,
    output: Output,
    words: Annotated[str | None, typer.Argument(metavar="[TEXT]", help="What to say.")] = None,
    text: Annotated[Path | None, typer.Option(help="A file: one WAV for each line.")] = None,
    phones: AsPhones = False,
    labels: Annotated[Path | None, typer.Option(help="A file of full-context labels.")] = None,
    player: Annotated[PlayerName, typer.Option(help="The synthesis engine.")] = PlayerName.BUILTIN,
    voice: VoiceName = None,
    speed: Annotated[float, typer.Option(help="From 0.5 to 4 times the normal speed.")] = 1.0,
    pitch: Annotated[float, typer.Option(metavar="SEMITONES", help="From -12 to 12.")] = 0.0,
    volume: Annotated[float, typer.Option(metavar="DB", help="From -24 to 12.")] = 0.0,
    encoding: Encoding = None,
) -> None:
    """Speak text into a WAV file, or each line of a file into a folder."""
    if [words, text, labels].count(None) != 2:
        raise typer.BadParameter("Give either TEXT, --text FILE or --labels FILE.")
    if text is None and output.suffix.lower() in _OTHER_AUDIO:
        raise typer.BadParameter("Speech is written as WAV. End the name in .wav.", param_hint="-o")
    try:
        prosody = ProsodyControls(speed, pitch, volume)
    except VoicewrightError as error:
        raise typer.BadParameter(str(error)) from error
    if player is PlayerName.ENGINE and (speed != 1 or pitch):
        raise typer.BadParameter("--speed and --pitch need the builtin player.")
    from voicewright.workflow.synthesis.synthesiser import Synthesiser

    with Project(folder) as project:
        synthesiser = Synthesiser(project.voices.find(voice))
        if player is PlayerName.ENGINE:
            toolkit(ToolkitKind.ENGINE)  # If it is missing, say so once and not for each line.
        speak = partial(synthesiser.say, phones=phones, player=player, prosody=prosody)
        if text is not None:
            lines = read_named_lines(text, Decoder(encoding, warn))
            with OutputFolder(project, output, warn) as files:
                if not (written := say_lines(speak, lines, files, warn)):
                    raise FileError(text, "No line of it could be spoken. See the warnings above.")
            print(f"Wrote {plural(written, 'file')} to {output}.")
            return
        if labels:
            speech = synthesiser.say_labels(labels, player=player, prosody=prosody)
        else:
            speech = speak(words or "")
        write_sound(project, output, speech.samples, speech.sample_rate)
    for message in speech.warnings:
        warn(message)
