"""Training the neural voice, and comparing it with its HMM draft."""

import math
import time
from dataclasses import replace
from pathlib import Path

from voicewright.formats.files import read_bytes, write_atomically
from voicewright.formats.voice_folder import StoredVoice
from voicewright.formats.voice_scores import Scores
from voicewright.language.network_questions import network_questions
from voicewright.project.project import Project
from voicewright.workflow.runtime.progress import Step, Tracker
from voicewright.workflow.runtime.workspace import workspace
from voicewright.workflow.state.backend_choice import DRAFT_TRAINER_KEY, TrainerName, hmm_recipe
from voicewright.workflow.state.voice_settings import VoiceSettings, voice_settings
from voicewright.workflow.synthesis.voice_files import MODEL_FILE, NETWORK_FILE, load_model
from voicewright.workflow.training.train import TrainingData, score_voice, store_voice
from voicewright_backends.contracts import Question
from voicewright_backends.neural.trainer import NeuralTrainer

# Voices are compared by a weighted sum of the log ratios of their errors. Mel-cepstral distortion
# differs least between a good voice and a bad one, so it has the largest weight.
_WEIGHTS = {"mcd_db": 8, "f0_rmse_hz": 1, "voicing_error_percent": 1, "duration_rmse_ms": 1}


def train_neural_voice(
    project: Project,
    track: Tracker,
    latest: StoredVoice,
    data: TrainingData,
    settings: VoiceSettings | None = None,
) -> StoredVoice:
    """Train the network, and store it with the HMM voice in `latest`. The caller holds the lock.

    The HMM voice is copied because diagnosis and hts_engine need its decision trees.
    """
    track(Step.NETWORK, 0)
    draft, trees = load_model(latest), read_bytes(latest.folder / MODEL_FILE)
    draft_name = latest.report.draft or latest.name
    data = replace(data, began=time.monotonic())
    questions = replace(data.questions, contexts=network_inputs(data))
    trainer = NeuralTrainer((settings or voice_settings(project)).sample_rate)
    with workspace(project, track) as space:
        result = trainer.train(data.corpus, questions=questions, workspace=space)
        scores = score_voice(result.voice, data, space)
        draft_scores = score_voice(draft, data, space, pesq=False)

    def save(folder: Path) -> None:
        write_atomically(folder / MODEL_FILE, trees)
        result.voice.save(folder / NETWORK_FILE)

    passed_over, note = compare_with_draft(scores, draft_scores, draft_name)
    backend, described = hmm_recipe(latest)
    return store_voice(
        project,
        data,
        result,
        save,
        backend=TrainerName.NEURAL,
        scores=scores,
        settings={**described, DRAFT_TRAINER_KEY: backend},
        notes=[note],
        draft=draft_name,
        passed_over=passed_over,
    )


def network_inputs(data: TrainingData) -> tuple[Question, ...]:
    return tuple(Question(*q) for q in network_questions(data.front_end.pack, data.borrowed))


def compare_with_draft(
    neural: Scores | None, draft: Scores | None, draft_name: str
) -> tuple[bool, str]:
    """Return whether the draft is the better voice, and a sentence that says so."""
    if neural is None or draft is None:
        return False, (
            f"Too few recordings could be held out to compare this neural voice with {draft_name}. "
            "Listen to both."
        )
    pairs = ((getattr(neural, name), getattr(draft, name), w) for name, w in _WEIGHTS.items())
    balance = sum(weight * math.log(ours / its) for ours, its, weight in pairs if ours and its)
    figures = f"distortion {neural.mcd_db:.2f} dB against {draft.mcd_db:.2f} dB"
    if balance > 0:
        return True, (
            "All in all, the neural voice is further from the held-out sentences than the HMM "
            f"voice ({figures}), so {draft_name} stays in use. More recordings usually change that."
        )
    return False, (
        "All in all, this neural voice is nearer to the held-out sentences than its draft, "
        f"{draft_name} ({figures})."
    )
