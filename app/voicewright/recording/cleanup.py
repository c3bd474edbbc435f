"""Planning a take's clean-up, after the sound engineer's edits in Halabi's thesis (ch. 2.4)."""

from itertools import pairwise

import numpy as np
from pydantic import ConfigDict, Field

from voicewright.project.edits import Edit
from voicewright.project.settings import StoredSettings
from voicewright.recording.activity import VoiceActivity

MIN_MARGIN_S = 0.1
# A larger change of tempo has audible artefacts.
_TEMPO_LIMITS = (0.87, 1.15)
_SHORTEST_FOR_SPEED_S = 1.0


class CleanupSettings(StoredSettings):
    """Each step is off where it is None or false."""

    STORAGE_KEY = "cleanup"
    model_config = ConfigDict(frozen=True)

    edge_silence_s: float | None = Field(None, ge=MIN_MARGIN_S, le=2)
    longest_pause_s: float | None = Field(None, ge=2 * MIN_MARGIN_S, le=5)
    loudness_db: float | None = Field(None, ge=-40, le=-12)
    compress: bool = False
    even_speed: bool = False


def speaking_rate(activity: VoiceActivity, phones: int) -> float:
    """Return phones per second, or 0 for a word or two, whose length says little about speed."""
    return phones / activity.speaking_s if activity.speaking_s >= _SHORTEST_FOR_SPEED_S else 0.0


def plan_timing(
    activity: VoiceActivity, settings: CleanupSettings, speed: float, usual_speed: float
) -> Edit:
    if not activity.spoken:
        return Edit()
    tempo = 1.0
    if settings.even_speed and speed and usual_speed:
        tempo = round(float(np.clip(usual_speed / speed, *_TEMPO_LIMITS)), 2)
        tempo = 1.0 if abs(tempo - 1) < 0.025 else tempo
    whole = [0.0, activity.duration_s]
    edges = list(whole)
    if settings.edge_silence_s is not None:
        margin_s = settings.edge_silence_s * max(tempo, 1)
        edges = [activity.spoken[0][0] - margin_s, activity.spoken[-1][1] + margin_s]
    if settings.longest_pause_s is not None:
        half_s = settings.longest_pause_s / 2
        for (_, end_s), (start_s, _) in pairwise(activity.spoken):
            if start_s - end_s > settings.longest_pause_s + 0.02:
                edges[-1:-1] = [end_s + half_s, start_s - half_s]
    if edges == whole and tempo == 1:
        return Edit()
    edges = [round(edge, 3) for edge in edges]
    return Edit(tuple(zip(edges[::2], edges[1::2], strict=True)), tempo)
