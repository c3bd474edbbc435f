"""The commands. Those that need the engine import it when they run, so the rest start quickly."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from voicewright.cli.output import (
    counted,
    print_import,
    print_list,
    print_voice,
    progress_bar,
    warn,
)
from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.audio import write_wav
from voicewright.formats.files import distinct_stems
from voicewright.formats.text import Decoder
from voicewright.formats.transcripts import read_named_lines
from voicewright.project.project import Project
from voicewright.workflow import languages
from voicewright.workflow.exports import Export
from voicewright.workflow.importing import ImportRequest, import_recordings
from voicewright.workflow.progress import spoken_time
from voicewright.workflow.sample import CREDIT, make_sample
from voicewright.workflow.status import State, survey

app = typer.Typer(
    help="Build a synthetic voice for your language. With no command, or only a project's folder, "
    "the studio opens.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Backend(StrEnum):
    BUILTIN = "builtin"


Folder = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project's folder.")]
Output = Annotated[Path, typer.Option("--output", "-o", help="The file or folder to write.")]
Encoding = Annotated[
    str | None, typer.Option(help="The code page of text that is not Unicode, such as cp1256.")
]
VoiceName = Annotated[str | None, typer.Option(help="A voice's name or number; else the newest.")]
BackendName = Annotated[Backend, typer.Option(help="The engine to use.")]


@app.command()
def demo(folder: Folder) -> None:
    """Make the sample project and build its voice."""
    with progress_bar() as listener:
        report = make_sample(folder, listener)
    print_import(report)
    print(CREDIT)
    _build(folder, retrain=False)


@app.command()
def new(
    folder: Folder,
    language: Annotated[str, typer.Option(help="en, phones, or a language pack's .toml file.")],
) -> None:
    """Make an empty project."""
    with Project.create(folder, language) as project:
        print(f"Made a project in {folder}: {project.pack().name}.")


@app.command("import")
def import_(
    folder: Folder,
    audio: Annotated[Path, typer.Argument(metavar="AUDIO_DIR", help="The recordings.")],
    text: Annotated[Path | None, typer.Option(help="A list of names and texts.")] = None,
    labels: Annotated[Path | None, typer.Option(help="A folder of labels, or an MLF.")] = None,
    checked: Annotated[
        bool, typer.Option("--checked", help="Keep the labels' times, and learn from them.")
    ] = False,
    encoding: Encoding = None,
) -> None:
    """Import recordings with their text or labels."""
    request = ImportRequest(audio, text, labels, checked, encoding=encoding)
    with Project(folder) as project, progress_bar() as listener:
        report = import_recordings(project, request, listener)
    print_import(report)


@app.command()
def lexicon(folder: Folder, file: Path, encoding: Encoding = None) -> None:
    """Add pronunciations, and retrain letter-to-sound."""
    with Project(folder) as project:
        added = languages.add_lexicon(project, file, Decoder(encoding, warn))
    print(f"Added the pronunciations of {counted(added, 'word')}.")


@app.command()
def phonetize(
    folder: Folder,
    file: Path,
    ipa: Annotated[bool, typer.Option("--ipa", help="Answer in IPA.")] = False,
    encoding: Encoding = None,
) -> None:
    """Print each line of a file, a tab, and its phones."""
    with Project(folder) as project:
        front_end = languages.front_end_of(project)
    text = Decoder(encoding, warn).read(file)
    for number, line in enumerate(text.removesuffix("\n").split("\n") if text else [], start=1):
        phones, warnings = languages.phonetize(front_end, line, ipa=ipa)
        print(f"{line}\t{' '.join(phones)}")
        for message in warnings:
            warn(f"line {number}: {message}")


@app.command()
def align(folder: Folder, backend: BackendName = Backend.BUILTIN) -> None:
    """Find where each phone, syllable and word lies in each recording."""
    from voicewright.workflow import building

    with Project(folder) as project:
        with progress_bar() as listener:
            building.align(project, listener)
        found = survey(project)
    print(f"Aligned {counted(len(found.timed), 'recording')}.")
    print_list("Set aside", ((entry.name, entry.problem) for entry in found.set_aside))


@app.command()
def train(folder: Folder, backend: BackendName = Backend.BUILTIN) -> None:
    """Train a new voice, after aligning if that is out of date."""
    _build(folder, retrain=True)


@app.command()
def build(
    folder: Folder,
    draft: Annotated[bool, typer.Option("--draft", help="Stop at the HMM voice.")] = False,
) -> None:
    """Do whatever is out of date: align, then train."""
    _build(folder, retrain=False)


def _build(folder: Path, *, retrain: bool) -> None:
    from voicewright.workflow import building

    with Project(folder) as project:
        with progress_bar() as listener:
            built = building.build(project, listener, retrain=retrain)
        print("Built" if built.is_new else "Nothing has changed since", end=" ")
        print_voice(built.voice)
        print_list("Set aside", ((e.name, e.problem) for e in survey(project).set_aside))


@app.command()
def say(
    folder: Folder,
    output: Output,
    words: Annotated[str | None, typer.Argument(metavar="[TEXT]", help="What to say.")] = None,
    text: Annotated[Path | None, typer.Option(help="A file: one WAV for each line.")] = None,
    phones: Annotated[bool, typer.Option("--phones", help="Read the text as phones.")] = False,
    voice: VoiceName = None,
    encoding: Encoding = None,
) -> None:
    """Speak text into a WAV file, or each line of a file into a folder."""
    if (words is None) == (text is None):
        raise typer.BadParameter("Give either TEXT or --text FILE.")
    from voicewright.workflow.speaking import Speaker

    with Project(folder) as project:
        speaker = Speaker(project.voices.find(voice))

    def speak(line: str, path: Path, where: str = "") -> None:
        speech = speaker.say(line, phones=phones)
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


@app.command()
def export(folder: Folder, what: Export, output: Output, voice: VoiceName = None) -> None:
    """Write labels, questions, the dictionary or the voice for other tools."""
    from voicewright.workflow import exporting

    with Project(folder) as project:
        written = exporting.export(project, what, output, warn, voice)
    print(
        f"Wrote {counted(written, 'file')} to {output}." if what.is_folder else f"Wrote {output}."
    )


@app.command()
def status(
    folder: Folder,
    as_json: Annotated[bool, typer.Option("--json", help="Answer in JSON.")] = False,
) -> None:
    """Say what the project holds and what is out of date."""
    with Project(folder) as project:
        found, code = survey(project), project.setting("language")
    unrecorded = [entry.name for entry in found.having(State.UNRECORDED)]
    recordings, speech_s = (
        len(found.entries) - len(unrecorded),
        sum(e.duration_s for e in found.usable),
    )
    if as_json:
        facts = {
            "language": code or found.pack.name,
            "recordings": recordings,
            "usable": len(found.usable),
            "aligned": len(found.timed),
            "checked": len(found.having(State.CHECKED)),
            "speech_s": round(speech_s, 2),
            "alignment": found.alignment,
            "voice": found.voice,
            "set_aside": [{"name": e.name, "reason": e.problem} for e in found.set_aside],
            "unrecorded": unrecorded,
            "voices": [{"name": v.name, **v.report.model_dump()} for v in found.voices],
        }
        print(json.dumps(facts, indent=2))
        return
    print(f"Language: {found.pack.name}")
    print(
        f"Recordings: {recordings}, of which {len(found.usable)} usable ({spoken_time(speech_s)})"
    )
    if unrecorded:
        print(f"Text without audio: {len(unrecorded)}")
    print(f"Alignment: {found.alignment}\nVoice: {found.voice}")
    if found.voices:
        print_voice(found.voices[-1])
    print_list("Set aside", ((entry.name, entry.problem) for entry in found.set_aside))
