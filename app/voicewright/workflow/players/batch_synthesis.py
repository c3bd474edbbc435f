"""Synthesising a list of sentences, each to its own WAV file."""

from collections.abc import Callable, Sequence

from voicewright.errors import FileError, VoicewrightError
from voicewright.formats.audio import wav_bytes
from voicewright.formats.files import distinct_stems
from voicewright.formats.transcripts import TranscriptLine
from voicewright.workflow.runtime.output_folder import RecordedFolder
from voicewright.workflow.runtime.progress import Listener, Step, Tracker
from voicewright.workflow.synthesis.speech import Speech


def say_lines(
    say: Callable[[str], Speech],
    lines: Sequence[TranscriptLine],
    output: RecordedFolder,
    warn: Callable[[str], None],
    listener: Listener | None = None,
) -> int:
    """Write NAME.wav for each line that can be synthesised, and return the number of files."""
    track, written = Tracker([Step.SPEAK], listener), 0
    stems = distinct_stems(line.name.removesuffix(".wav") for line in lines)
    for done, (line, stem) in enumerate(zip(lines, stems, strict=True)):
        track(Step.SPEAK, done / len(lines))
        try:
            speech = say(line.text)
        except FileError:
            raise
        except VoicewrightError as error:
            warn(f"{line.name}: line {line.number} was skipped. {error}")
            continue
        output.write(f"{stem}.wav", wav_bytes(speech.samples, speech.sample_rate))
        written += 1
        for message in speech.warnings:
            warn(f"{line.name}: {message}")
    return written
