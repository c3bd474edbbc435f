"""Whether a new voice is to be used, or passed over for an earlier voice of its build."""

from collections.abc import Iterable
from contextlib import suppress

from voicewright.errors import VoicewrightError
from voicewright.formats.voice_folder import StoredVoice
from voicewright.formats.voice_scores import Scores
from voicewright.workflow.synthesis.voice_files import load_voice
from voicewright.workflow.training.train import TrainingData, score_voice
from voicewright_backends.contracts import Workspace


def compare_with_earlier(
    scores: Scores | None, earlier: Iterable[StoredVoice], data: TrainingData, space: Workspace
) -> tuple[bool, list[str]]:
    """Return whether one of the `earlier` voices is better, and the notes that say so."""
    if scores is None or scores.overall_distance is None:
        return False, [
            "Too few recordings could be held out to compare this voice with the earlier ones. "
            "Listen to them."
        ]
    distances = {}
    for voice in earlier:
        its = voice.report.scores
        with suppress(VoicewrightError):  # A damaged voice is no rival.
            if its is None or its.overall_distance is None or its.basis != scores.basis:
                its = score_voice(load_voice(voice), data, space, pesq=False)
            if its and its.overall_distance is not None:
                distances[voice.name] = its.overall_distance
    if not distances:
        return False, []
    best = min(distances, key=distances.__getitem__)
    figures = f"overall distance {scores.overall_distance:.3f} against {distances[best]:.3f}"
    if distances[best] < scores.overall_distance:
        return True, [
            f"This voice is further from the held-out sentences than {best} ({figures}), so "
            f"{best} stays in use. More recordings usually change that."
        ]
    return False, [f"This voice is nearer to the held-out sentences than {best} ({figures})."]
