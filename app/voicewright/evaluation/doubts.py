"""Finding the boundaries and recordings of an alignment that are most likely wrong."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from voicewright.project.review import Doubt, Doubts

REASONS = {
    "text": "The recording fits its text much worse than the others do.",
    "vague": "The end of “{phone}” is unclear: other places fit nearly as well.",
    "sound": "“{phone}” sounds unusual, compared with the rest of the corpus.",
    "long": "“{phone}” lasts {length} ms; about {usual} ms is usual.",
    "short": "“{phone}” lasts only {length} ms; about {usual} ms is usual.",
    "squeezed": "“{phone}” and its neighbours are squeezed: perhaps they were not said.",
}
# Scores are in robust deviations; below this, a phone is ordinary.
_ORDINARY = 2.5
# A phone's own spread counts beside this many imaginary tokens with the spread of all phones.
_PRIOR_TOKENS = 10
# Speakers linger before a pause, by about this many deviations.
_LINGERING = 1.5
# Sounds are clipped in ordinary speech more often than they are stretched.
_SHORTNESS = 0.7
# A phone that takes less than this for each of its states had no more room to give.
_SQUEEZED_STATE_S = 0.0115
# A boundary's spread over the aligner's paths counts one deviation for each of these.
_SPREAD_S = 0.006
# A likelihood is the mean of few frames in a phone shorter than this, and is trusted less.
_STEADY_S = 0.1
_PLACES_A_MINUTE, _FEWEST_PLACES = 30, 5

# The median and the robust deviation of the values of each name.
Usual = dict[str, tuple[float, float]]


class Norms(NamedTuple):
    """What is usual in a corpus: log lengths and likelihoods by phone, and misfit under ""."""

    lengths: Usual
    sounds: Usual
    misfits: Usual


class ScoredAlignment(NamedTuple):
    """One alignment. `scores` and `spreads_s` are as the aligner gives them, and may be empty."""

    phones: Sequence[str]
    edges_s: Sequence[float]
    scores: Sequence[float]
    spreads_s: Sequence[float]
    misfit: float


def reason(doubt: Doubt, translate: Callable[[str], str] = str) -> str:
    template = translate(REASONS[doubt.kind])
    return template.format(phone=doubt.phone, length=doubt.length_ms, usual=doubt.usual_ms)


def norms_of(corpus: Sequence[ScoredAlignment]) -> Norms:
    return Norms(
        _usual(((heard.phones, _log_lengths(heard).tolist()) for heard in corpus), least=0.15),
        _usual(((heard.phones, heard.scores) for heard in corpus), least=0.5),
        _usual((([""], [heard.misfit]) for heard in corpus), least=0.05),
    )


def find_doubts(
    corpus: Sequence[ScoredAlignment],
    pause: str,
    states: Mapping[str, int],
    norms: Norms | None = None,
) -> list[Doubts]:
    """Measure each phone against the others of its name, and each misfit against the others.

    The others are those of `corpus`, unless `norms` tell of a larger one.
    """
    norms, found = norms or norms_of(corpus), []
    for heard in corpus:
        length = _deviations(heard.phones, _log_lengths(heard).tolist(), norms.lengths)
        sound = _deviations(heard.phones, heard.scores, norms.sounds)
        (text,) = _deviations([""], [heard.misfit], norms.misfits)
        places = _places(heard, length, sound, norms.lengths, pause, states)
        score = sum(place.score - _ORDINARY for place in places[:3]) + max(text, 0.0)
        if text > 2 * _ORDINARY:
            places.insert(0, Doubt(0.0, round(text, 2), "text"))
        most = _FEWEST_PLACES + int(_PLACES_A_MINUTE * heard.edges_s[-1] / 60)
        found.append(Doubts(round(score, 2), tuple(places[:most])))
    return found


def _log_lengths(heard: ScoredAlignment) -> NDArray[np.float64]:
    return np.log(np.maximum(np.diff(heard.edges_s), 0.005))


def _usual(rows: Iterable[tuple[Sequence[str], Sequence[float]]], least: float) -> Usual:
    groups = defaultdict(list)
    for names, numbers in rows:
        for name, number in zip(names, numbers, strict=False):
            groups[name].append(number)
    medians = {name: float(np.median(group)) for name, group in groups.items()}
    gaps = {name: np.abs(np.array(group) - medians[name]) for name, group in groups.items()}
    pooled = np.median(np.concatenate(list(gaps.values()))) if gaps else 0.0
    usual = {}
    for name, gap in gaps.items():
        trust = len(gap) / (len(gap) + _PRIOR_TOKENS)
        spread = max(1.48 * (trust * np.median(gap) + (1 - trust) * pooled), least)
        usual[name] = medians[name], float(spread)
    return usual


def _deviations(names: Sequence[str], values: Sequence[float], usual: Usual) -> list[float]:
    """A name that has no norm counts as ordinary."""
    return [
        (value - usual[name][0]) / usual[name][1] if name in usual else 0.0
        for name, value in zip(names, values, strict=False)
    ]


def _places(
    heard: ScoredAlignment,
    by_length: Sequence[float],
    by_sound: Sequence[float],
    usual: Usual,
    pause: str,
    states: Mapping[str, int],
) -> list[Doubt]:
    phones, lengths_s = heard.phones, np.diff(heard.edges_s)
    floors_s = _SQUEEZED_STATE_S * np.array([states.get(phone, 3) for phone in phones])
    tight = (lengths_s < floors_s) & (np.array(by_length) < -0.5)
    worst = []
    for index, phone in enumerate(phones):
        trust = min(lengths_s[index] / _STEADY_S, 1) ** 0.5
        scores = {"sound": -trust * by_sound[index] if len(by_sound) else 0.0}
        if phone != pause:
            lingers = pause in phones[index + 1 : index + 3]
            scores["long"] = by_length[index] - _LINGERING * lingers
            scores["short"] = -_SHORTNESS * by_length[index]
            if tight[index] and (run := tight[max(index - 2, 0) : index + 3].sum()) > 2:
                scores["squeezed"] = float(run)
        worst.append(max((float(score), kind) for kind, score in scores.items()))
    places = {
        edge: Doubt(heard.edges_s[edge], round(spread_s / _SPREAD_S, 2), "vague", phones[edge - 1])
        for edge, spread_s in enumerate(heard.spreads_s[:-1], start=1)
        if spread_s > _ORDINARY * _SPREAD_S
    }
    for index, (score, kind) in enumerate(worst):
        edges = [edge for edge in (index, index + 1) if 0 < edge < len(phones)]
        if score > _ORDINARY and edges:
            # The fault most likely lies on the side of the odder neighbour.
            edge = max(edges, key=lambda edge: worst[2 * edge - index - 1][0])
            if edge not in places or places[edge].score < score:
                usual_s = np.exp(usual[phones[index]][0]) if phones[index] in usual else 0.0
                ms = round(1000 * lengths_s[index]), round(1000 * usual_s)
                places[edge] = Doubt(heard.edges_s[edge], round(score, 2), kind, phones[index], *ms)
    return sorted(places.values(), key=lambda place: -place.score)
