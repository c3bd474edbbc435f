"""Writing and parsing HTK's text format for HMM definitions (MMF)."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from voicewright_backends.contracts import Array


def vector(tag: str, values: Iterable[float]) -> str:
    numbers = [f"{value:e}" for value in values]
    return f"<{tag}> {len(numbers)}\n {' '.join(numbers)}\n"


def vectors(tag: str, text: str) -> list[Array]:
    """Return each vector that `text` has under `tag`."""
    matches = re.findall(rf"<{tag}> \d+([^<~]*)", text, re.IGNORECASE)
    return [np.array(numbers.split(), float) for numbers in matches]


def gaussian(mean: Iterable[float], variance: Iterable[float]) -> str:
    return vector("MEAN", mean) + vector("VARIANCE", variance)


def multi_stream_state(means: Sequence[Array], variances: Sequence[Array]) -> str:
    streams = enumerate(zip(means, variances, strict=True), start=1)
    return "".join(f"<STREAM> {number}\n{gaussian(*moments)}" for number, moments in streams)


def chain(states: Sequence[str], *, stay: float = 0.6) -> str:
    """Return a left-to-right HMM of these emitting states, with self-loop probability `stay`."""
    size = len(states) + 2
    transitions = stay * np.eye(size) + (1 - stay) * np.eye(size, k=1)
    transitions[0, :2], transitions[-1] = (0, 1), 0
    listed = "".join(f"<STATE> {number}\n{state}" for number, state in enumerate(states, start=2))
    rows = "".join(f" {' '.join(f'{p:g}' for p in row)}\n" for row in transitions)
    return f"<BEGINHMM>\n<NUMSTATES> {size}\n{listed}<TRANSP> {size}\n{rows}<ENDHMM>\n"


def model_set(preamble: str, models: Mapping[str, str]) -> str:
    return preamble + "".join(f'~h "{name}"\n{model}' for name, model in models.items())


def models_in(text: str) -> dict[str, str]:
    return dict(re.findall(r'~h "([^"]+)"\n(<BEGINHMM>.*?<ENDHMM>\n)', text, re.DOTALL))
