"""Simulated listeners. Their answers are made up, and say nothing about any voice."""

import json
import zlib

from voicewright.evaluation.listening_tests.design import NATURAL, QuestionKind
from voicewright.project.listening_tests import ListeningTests
from voicewright.project.project import Project
from voicewright.workflow.listening_tests.administer import design_of


def stored_design(folder, name=None):
    with Project(folder) as project:
        return design_of(project, ListeningTests(project).find(name))


def ideal(design, trial):
    """Type every word right, and favour natural speech."""
    if trial.kind.is_typed:
        return design.items[trial.item].text
    if trial.kind is QuestionKind.PREFERENCE:
        return "ab"[trial.systems.index(NATURAL)] if NATURAL in trial.systems else "neither"
    return "5" if trial.systems == (NATURAL,) else "3"


def write_answers(path, design, number, name, *, count=None, reply=ideal, group="", code=None):
    """Write what the page would for a listener's first `count` questions."""
    order = design.order_of(number)[:count]
    answers = [[trial, reply(design, design.trials[trial]), 1, 2000] for trial in order]
    head = {"test": design.code, "listener": code or f"{number:016x}", "number": number}
    head |= {"name": name, "group": group}
    lines = [*head.values(), *(value for answer in answers for value in answer)]
    check = zlib.crc32("\n".join(map(str, lines)).encode())
    content = {"content": "voicewright answers", "format": 1, **head, "answers": answers}
    path.write_text(json.dumps(content | {"check": check}), encoding="utf-8")
    return path
