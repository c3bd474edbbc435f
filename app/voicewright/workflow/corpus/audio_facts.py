"""What an import learns about an audio file, and whether it can hold speech."""

from pathlib import Path

from voicewright.errors import FileError, LimitError
from voicewright.formats.audio_levels import summarise_audio
from voicewright.project.corpus import TakeFacts

_SILENT_DB = -65.0
# The level of speech varies by 20 dB or more, and that of hiss, hum or a tone by only a few.
_STEADY_DB = 5.0
_SHORTEST_S = 0.1
_MOST_CLIPPED = 0.002


def examine_audio(path: Path) -> TakeFacts:
    """A file past a limit raises `LimitError`. Any other fault is the `problem` of the facts."""
    try:
        audio = summarise_audio(path)
    except LimitError:
        raise
    except FileError as error:
        return TakeFacts(problem=f"{path.name}: {error.problem}")
    notes, problem = list(audio.notes), ""
    if audio.loud_db < _SILENT_DB:
        problem = "The recording is silent. Check the microphone and record it again."
    elif audio.duration_s < _SHORTEST_S:
        problem = "The recording is too short to hold speech. Record it again."
    elif audio.loud_db - audio.quiet_db < _STEADY_DB and audio.duration_s > 0.5:
        problem = "The recording holds only a steady noise or tone, no speech. Record it again."
    if audio.channels > 1:
        side = f" ({('left', 'right')[audio.channel]})" if audio.channels == 2 else ""
        used = f"channel {audio.channel + 1}{side}"
        notes.append(f"Of its {audio.channels} channels, {used} is used for the speech.")
    if audio.clipped > _MOST_CLIPPED:
        notes.append("It is clipped; a take at a lower level would sound better.")
    problem = problem and f"{path.name}: {problem}"
    return TakeFacts(audio.sample_rate, audio.duration_s, audio.channel, " ".join(notes), problem)
