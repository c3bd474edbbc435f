"""Training the neural voice, and comparing it with its HMM draft."""

import time
from dataclasses import replace
from pathlib import Path

from voicewright.formats.files import read_bytes, write_atomically
from voicewright.formats.voice_folder import StoredVoice
from voicewright.language.network_questions import network_questions
from voicewright.project.project import Project
from voicewright.workflow.runtime.progress import Step, Tracker
from voicewright.workflow.runtime.workspace import workspace
from voicewright.workflow.state.backend_choice import DRAFT_TRAINER_KEY, TrainerName, hmm_recipe
from voicewright.workflow.state.voice_settings import VoiceSettings, voice_settings
from voicewright.workflow.synthesis.voice_files import MODEL_FILE, NETWORK_FILE
from voicewright.workflow.training.choice import compare_with_earlier
from voicewright.workflow.training.train import TrainingData, score_voice, store_voice
from voicewright_backends.contracts import Question
from voicewright_backends.neural.trainer import NeuralTrainer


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
    trees = read_bytes(latest.folder / MODEL_FILE)
    draft = [voice for voice in project.voices.all() if voice.name == latest.build]
    data = replace(data, began=time.monotonic())
    questions = replace(data.questions, contexts=network_inputs(data))
    trainer = NeuralTrainer((settings or voice_settings(project)).sample_rate)
    with workspace(project, track) as space:
        result = trainer.train(data.corpus, questions=questions, workspace=space)
        scores = score_voice(result.voice, data, space)
        passed_over, notes = compare_with_earlier(scores, draft, data, space)

    def save(folder: Path) -> None:
        write_atomically(folder / MODEL_FILE, trees)
        result.voice.save(folder / NETWORK_FILE)

    backend, described = hmm_recipe(latest)
    return store_voice(
        project,
        data,
        result,
        save,
        backend=TrainerName.NEURAL,
        scores=scores,
        settings={**described, DRAFT_TRAINER_KEY: backend},
        notes=notes,
        draft=latest.build,
        passed_over=passed_over,
    )


def network_inputs(data: TrainingData) -> tuple[Question, ...]:
    return tuple(Question(*q) for q in network_questions(data.front_end.pack, data.borrowed))
