"""Full-context labels and questions, re-encoded as short ASCII names that are safe for HTS."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from string import ascii_lowercase, ascii_uppercase, digits
from typing import Self

import numpy as np

from voicewright_backends.contracts import Array, BackendError, Question
from voicewright_backends.voice.matching import answer_all

# HHEd's buffers hold 1,024 characters for a model's name and 2,048 for a question.
_LONGEST_NAME, _LONGEST_QUESTION = 1000, 2000


@dataclass(frozen=True)
class Contexts:
    """The model name of each label (`names`), and HHEd's QS commands for the questions (`script`).

    Each pattern that some label matches gets a token. A name is its phone's alias and the tokens of
    the patterns that it matches, so the questions keep their answers whatever the labels hold, and
    shrink to a size that HHEd can take. Question `n` is called `qn`.
    """

    names: list[str]
    script: list[str]

    @classmethod
    def of(
        cls, labels: Sequence[str], phones: Sequence[str], questions: Sequence[Question]
    ) -> Self:
        patterns = list(dict.fromkeys(p for question in questions for p in question.patterns))
        matches = answer_all([Question("", (pattern,)) for pattern in patterns], labels)
        matched: Array = np.asarray(matches.any(axis=0))
        tails = ascii_lowercase + digits
        fresh = map("".join, product(ascii_uppercase, tails, tails))
        tokens = np.array([next(fresh) if used else "" for used in matched], np.str_)
        # HHEd finds a context's phone between "-" and "+".
        names = [
            f"x-{phone}+{''.join(tokens[row]) or 'x'}"
            for phone, row in zip(phones, matches, strict=True)
        ]
        columns = {pattern: column for column, pattern in enumerate(patterns)}
        by_pattern = np.ascontiguousarray(matches.T)
        script, splits = [], {np.packbits(np.zeros(len(labels), bool)).tobytes()}
        for number, question in enumerate(questions):
            own_columns = [columns[p] for p in question.patterns if matched[columns[p]]]
            answers = np.asarray(by_pattern[own_columns].any(axis=0))
            # Clustering costs in proportion to the questions, and many split the corpus alike.
            split = np.packbits(answers ^ answers[0]).tobytes()
            if split not in splits:
                splits.add(split)
                script.append(f"QS q{number} {{{','.join(f'*{t}*' for t in tokens[own_columns])}}}")
        too_long = max(map(len, script), default=0) > _LONGEST_QUESTION
        if too_long or max(map(len, names)) > _LONGEST_NAME:
            raise BackendError(
                "The language has more phones than HTS can ask about. Use the built-in backend."
            )
        return cls(names, script)


def question_number(name: str) -> int:
    return int(name.removeprefix("q"))
