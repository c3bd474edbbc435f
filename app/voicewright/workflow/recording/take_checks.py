"""Running the checks on a new take, and storing the findings."""

from contextlib import suppress

import numpy as np

from voicewright.errors import FileError
from voicewright.formats.audio import Samples
from voicewright.project.corpus import Take
from voicewright.project.project import Project
from voicewright.project.sessions import Sessions
from voicewright.recording.activity import VoiceActivity
from voicewright.recording.checks import (
    MIN_BASELINE_TAKES,
    Delivery,
    Finding,
    Flaw,
    check_drift,
    check_take,
)
from voicewright.recording.cleanup import speaking_rate
from voicewright.workflow.recording.cleanup import clean_up_new, phone_count, usable_takes
from voicewright.workflow.recording.misreading import find_misreading
from voicewright.workflow.recording.session import findings_of
from voicewright_backends.signal.level import SPEECH_RMS
from voicewright_backends.signal.pitch import ANY_SPEAKER, track_f0

_IMPORTED_TO_MEASURE = 20
_SHORTEST_FOR_PITCH_S = 1.0


def measure_delivery(
    samples: Samples, sample_rate: int, activity: VoiceActivity, phones: int
) -> Delivery:
    """Measure level, pitch and speed. An isolated word is atypical, so it gets only a level."""
    pitch_hz = 0.0
    if activity.speaking_s >= _SHORTEST_FOR_PITCH_S:
        level = samples.astype(float) * SPEECH_RMS / 10 ** (activity.speech_db / 20)
        f0_hz = track_f0(level, sample_rate, ANY_SPEAKER, frame_shift_ms=10)
        pitch_hz = float(np.median(f0_hz[f0_hz > 0])) if (f0_hz > 0).sum() >= 20 else 0.0
    return Delivery(activity.speech_db, pitch_hz, speaking_rate(activity, phones))


def prepare_checks(project: Project) -> None:
    """Measure some imported takes as a baseline for new ones, and load the misreading detector."""
    sessions = Sessions(project.database)
    records = {n.take: n for n in sessions.take_notes()}
    usable = usable_takes(project)
    imported = [
        (prompt, take)
        for prompt, take in usable
        if 1.5 < take.facts.duration_s < 15
        and (take.id not in records or not records[take.id].session)
    ]
    for prompt, take in imported[:: len(imported) // _IMPORTED_TO_MEASURE + 1]:
        if take.id not in records:
            with suppress(FileError):  # The Corpus page reports a missing file.
                samples, rate = take.original(), take.facts.sample_rate
                if (activity := VoiceActivity.of(samples, rate)).loud:
                    phones = phone_count(project, prompt.text)
                    sessions.put_delivery(
                        take.id, measure_delivery(samples, rate, activity, phones)
                    )
    phone_count(project, "")  # Loads the front end.
    for prompt, take in [pair for pair in usable if pair[1].facts.duration_s < 15][:1]:
        with suppress(FileError):
            samples, rate = take.original(), take.facts.sample_rate
            if (activity := VoiceActivity.of(samples, rate)).loud:
                find_misreading(project, prompt.text, samples, rate, activity)


def run_checks(project: Project, name: str, number: int) -> list[Finding]:
    """Check a take's original audio, store the findings, and give it the project's clean-up."""
    prompt = next(prompt for prompt in project.corpus.prompts() if prompt.name == name)
    take = next(take for take in project.corpus.takes(prompt.id) if take.id == number)
    samples, rate, sessions = take.original(), take.facts.sample_rate, Sessions(project.database)
    activity = VoiceActivity.of(samples, rate)
    findings = [f for f in findings_of(project, number) or () if f.flaw is Flaw.INTERRUPTED]
    findings += check_take(samples, rate, activity)
    if activity.loud:
        delivery = measure_delivery(samples, rate, activity, phone_count(project, prompt.text))
        misread = find_misreading(project, prompt.text, samples, rate, activity)
        findings += [misread] if misread else []
        findings += _drift_findings(sessions, take, delivery)
    with project.transaction():
        if activity.loud:
            sessions.put_delivery(number, delivery)
            clean_up_new(project, take, activity, delivery.phones_per_s)
        sessions.put_findings(number, findings)
    return findings


def _drift_findings(sessions: Sessions, take: Take, delivery: Delivery) -> list[Finding]:
    """Compare with the speaker's earlier sessions, or else with the start of this one."""
    records = sessions.take_notes()
    own = next((n for n in records if n.take == take.id), None)
    if own is None or own.session is None:
        return []
    accepted = [n for n in records if n.is_chosen and n.delivery and n.take != take.id]
    today = [Delivery(*n.delivery) for n in accepted if n.session == own.session]
    others = (n for n in accepted if n.session != own.session)
    earlier = [Delivery(*n.delivery) for n in others if n.speaker in {own.speaker, None}]
    return check_drift(
        [*today, delivery], earlier if len(earlier) >= MIN_BASELINE_TAKES else today[:20]
    )
