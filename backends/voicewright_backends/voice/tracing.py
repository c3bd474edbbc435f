"""Tracing a label through a voice's decision trees, to explain which training data it shares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from voicewright_backends.contracts import Array, BackendError, Question
from voicewright_backends.voice.hmm import HmmVoice
from voicewright_backends.voice.imported import ImportedVoice
from voicewright_backends.voice.matching import answer_all, matcher
from voicewright_backends.voice.trees import Tree


@dataclass(frozen=True)
class Decision:
    """A question, the label's answer, and how many training examples share the path so far."""

    question: str
    yes: bool
    examples: int


@dataclass(frozen=True)
class TreePath:
    """A label's path through one tree, and the indices of the training `examples` in its leaf."""

    decisions: tuple[Decision, ...]
    examples: Array


def trees_of(voice: HmmVoice | ImportedVoice, stream: str) -> tuple[Tree, ...]:
    """Return the trees of `mcep` or `log_f0` by state, or that of `durations`. A voice whose
    pitch comes from its spectrum has none for `log_f0`."""
    if stream == "durations":
        return (voice.durations,)
    if isinstance(voice, ImportedVoice):
        return voice.streams[("mcep", "log_f0").index(stream)].states
    return voice.streams[stream].states if stream in voice.streams else ()


def trace_paths(
    trees: Sequence[Tree], questions: Sequence[Question], label: str, examples: Sequence[str]
) -> list[TreePath]:
    """Follow `label` down each tree, with the labels of the training `examples` beside it."""
    paths = [_path(tree, questions, label) for tree in trees]
    asked = list(dict.fromkeys(number for path in paths for number, _ in path))
    answers = np.zeros((len(examples), len(asked)), bool)
    if answers.size:
        answers = answer_all([questions[number] for number in asked], examples)
    traces = []
    for path in paths:
        sharing, turns = np.arange(len(examples)), []
        for number, yes in path:
            sharing = sharing[answers[sharing, asked.index(number)] == yes]
            turns.append(Decision(questions[number].name, yes, len(sharing)))
        traces.append(TreePath(tuple(turns), sharing))
    return traces


def _path(tree: Tree, questions: Sequence[Question], label: str) -> list[tuple[int, bool]]:
    path: list[tuple[int, bool]] = []

    def answer(number: int) -> bool:
        if len(path) >= len(tree.nodes):
            raise BackendError("The voice's trees are damaged. Train it again.")
        path.append((number, matcher(questions[number])(label)))
        return path[-1][1]

    tree.leaf(answer)
    return path
