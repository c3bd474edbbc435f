"""Speaking."""

from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.app import Encoding, Folder, Output, VoiceName, app
from voicewright.cli.output import (
    counted,
    warn,
)
from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.audio import write_wav
from voicewright.formats.files import distinct_stems
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project
from voicewright.workflow.choices import PlayerName
from voicewright.workflow.toolkits import Kind, toolkit


@app.command()
def say(
    folder: Folder,
    output: Output,
    words: Annotated[str | None, typer.Argument(metavar="[TEXT]", help="What to say.")] = None,
    text: Annotated[Path | None, typer.Option(help="A file: one WAV for each line.")] = None,
    phones: Annotated[bool, typer.Option("--phones", help="Read the text as phones.")] = False,
    labels: Annotated[Path | None, typer.Option(help="A file of full-context labels.")] = None,
    player: Annotated[PlayerName, typer.Option(help="What makes the sound.")] = PlayerName.BUILTIN,
    voice: VoiceName = None,
    encoding: Encoding = None,
) -> None:
    """Speak text into a WAV file, or each line of a file into a folder."""
    if [words, text, labels].count(None) != 2:
        raise typer.BadParameter("Give either TEXT, --text FILE or --labels FILE.")
    from voicewright.workflow.speaking import Speaker

    with Project(folder) as project:
        speaker = Speaker(project.voices.find(voice))
    if player is PlayerName.ENGINE:
        toolkit(Kind.ENGINE)  # If it is missing, say so once and not for each line.
    if labels is not None:
        spoken = speaker.say_labels(labels, player=player)
        write_wav(output, spoken.samples, spoken.sample_rate)
        return

    def speak(line: str, path: Path, where: str = "") -> None:
        speech = speaker.say(line, phones=phones, player=player)
        write_wav(path, speech.samples, speech.sample_rate)
        for message in speech.warnings:
            warn(where + message)

    if text is None:
        speak(words or "", output)
        return
    lines, written = read_named_lines(text, Decoder(encoding, warn)), 0
    for line, stem in zip(lines, distinct_stems(line.name for line in lines), strict=True):
        try:
            speak(line.text, output / f"{stem.removesuffix('.wav')}.wav", f"{line.name}: ")
            written += 1
        except FileError:
            raise
        except VoicewrightError as error:
            warn(f"{text}, line {line.number} was skipped. {error}")
    if not written:
        raise FileError(text, "No line of it could be spoken. See the warnings above.")
    print(f"Wrote {counted(written, 'file')} to {output}.")
