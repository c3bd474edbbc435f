"""Self-tests of HTS and hts_engine installations: tiny jobs that run every program we need."""

import numpy as np

from voicewright_backends.contracts import Array, Coding, Question, QuestionSet, Workspace
from voicewright_backends.hts.engine import speak
from voicewright_backends.hts.trainer import HtsTrainer
from voicewright_backends.toolkit.error_messages import ToolkitError
from voicewright_backends.toolkit.finding import Toolkit
from voicewright_backends.toolkit.tones import F0_HZ, PAUSE, TIMEOUT_S, tone_corpus
from voicewright_backends.voice.hmm import STATES, HmmVoice
from voicewright_backends.voice.htsvoice_writer import htsvoice_bytes
from voicewright_backends.voice.trees import Stream, Tree

_PAUSE = Question(PAUSE, (PAUSE,))


def check_hts(toolkit: Toolkit, workspace: Workspace) -> None:
    """Raise unless the toolkit trains a voice that tells a low tone from a high one."""
    contexts = (_PAUSE, *(Question(phone, (phone,)) for phone in F0_HZ))
    trainer = HtsTrainer(toolkit, timeout_s=TIMEOUT_S)
    questions = QuestionSet(contexts, (), _PAUSE)
    voice = trainer.train(tone_corpus(), questions=questions, workspace=workspace).voice
    for phone, wanted_hz in F0_HZ.items():
        if abs(np.median(voice.generate([phone]).parameters.f0_hz) / wanted_hz - 1) > 0.15:
            raise ToolkitError("HTS runs, but trains a simple test voice wrongly. Build it again.")


def check_engine(toolkit: Toolkit, workspace: Workspace) -> None:
    """Raise unless the engine synthesises a constant voice, audibly and at the right length."""

    def constant(means: Array) -> Tree:
        return Tree(np.zeros((0, 3), np.int32), means[None], np.ones((1, len(means))), np.ones(1))

    def stream(*static: float) -> Stream:
        return Stream((constant(np.pad(static, (0, 2 * len(static)))),) * STATES)

    streams = {"mcep": stream(-3, 1, 0), "log_f0": stream(5), "aperiodicity": stream(-20)}
    voice = HmmVoice(Coding(16000, 2, 0.42), (), _PAUSE, constant(np.full(STATES, 4.0)), streams)
    samples, ends_s = speak(toolkit, htsvoice_bytes(voice), ["hum"])
    if abs(ends_s[0] - STATES * 4 * 0.005) > 0.001 or not samples.any():
        raise ToolkitError("hts_engine runs, but speaks a simple test wrongly. Install it again.")
