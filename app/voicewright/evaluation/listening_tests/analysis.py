"""From listeners' answers to results."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import combinations, product
from statistics import fmean
from typing import TypeVar

from voicewright.evaluation.listening_tests import statistics
from voicewright.evaluation.listening_tests.design import (
    FIRST,
    NEITHER,
    SECOND,
    Design,
    Material,
    QuestionKind,
    Word,
)
from voicewright.evaluation.listening_tests.results import (
    CONSISTENT,
    SIGNIFICANT,
    Attendance,
    By,
    Given,
    Misheard,
    Results,
    Score,
    Share,
    SystemComparison,
)
from voicewright.evaluation.listening_tests.typed_answers import Marker, differences
from voicewright.project.listening_tests import ListenerSession

_Key = TypeVar("_Key", bound=Hashable)
_FEW_LISTENERS = 5


def analyse(
    name: str, design: Design, sittings: Sequence[ListenerSession], marker: Marker
) -> Results:
    """A repeat counts only towards its listener's consistency."""
    answers = {sitting.code: list(_given(design, sitting, marker)) for sitting in sittings}
    every = [given for own in answers.values() for given in own]
    counted = [given for given in every if given.counted and not given.repeat]
    listeners = [_attendance(design, s, answers[s.code], marker) for s in sittings]
    scores: list[Score] = []
    comparisons: list[SystemComparison] = []
    parts = _grouped(counted, lambda given: (given.kind, given.material))
    for part in (parts[key] for key in product(QuestionKind, Material) if key in parts):
        scores += _scores(design, part)
        comparisons += _comparisons(design, part)
    notes = [*design.notes, *_cautions(design, listeners, counted)]
    misheard = _misheard(design, counted, marker)
    return Results(
        name, design.created, design.systems, notes, listeners, scores, comparisons, misheard, every
    )


def _grouped(answers: Iterable[Given], key: Callable[[Given], _Key]) -> dict[_Key, list[Given]]:
    groups = defaultdict(list)
    for given in answers:
        groups[key(given)].append(given)
    return dict(groups)


def _given(design: Design, sitting: ListenerSession, marker: Marker) -> Iterator[Given]:
    asked = set()
    order = design.order_of(sitting.number)
    for position, (number, answer) in enumerate(zip(order, sitting.answers, strict=False), 1):
        trial = design.trials[number]
        item, typed = design.items[trial.item], trial.kind.is_typed
        if trial.kind.allows(answer.text):
            yield Given(
                listener=sitting.name,
                group=sitting.group,
                counted=sitting.counted,
                position=position,
                repeat=number in asked,
                kind=trial.kind,
                material=item.material,
                item=trial.item,
                text=item.text,
                system=trial.systems[0],
                against="".join(trial.systems[1:]),
                answer=answer.text,
                words=len(item.words) if typed else None,
                errors=len(marker.slips(item.words, answer.text)) if typed else None,
                plays=answer.plays,
                time_ms=answer.time_ms,
            )
            asked.add(number)


def _attendance(
    design: Design, sitting: ListenerSession, own: list[Given], marker: Marker
) -> Attendance:
    hearings = _grouped(own, lambda given: (given.kind, given.item, given.system, given.against))
    twice = [heard[:2] for heard in hearings.values() if len(heard) > 1]
    same = close = 0
    for first, again in twice:
        if first.kind.is_typed:
            right = first.errors == again.errors == 0
            apart = (
                0 if right or marker.spelling(first.answer) == marker.spelling(again.answer) else 2
            )
        elif first.kind is QuestionKind.PREFERENCE:
            apart = 0 if first.answer == again.answer else 2
        else:
            apart = abs(int(first.answer) - int(again.answer))
        same, close = same + (apart == 0), close + (apart <= 1)
    consistent = close / len(twice) >= CONSISTENT if twice else None
    return Attendance(
        *(sitting.name, sitting.group, sitting.number, len(own), design.length),
        *(len(twice), same, close, consistent, sitting.counted),
    )


def _scores(design: Design, part: list[Given]) -> Iterator[Score]:
    """Score one kind of question on one material."""
    kind, material = part[0].kind, part[0].material
    cuts = {
        By.SYSTEM: {"": part},
        By.GROUP: _grouped(part, lambda g: g.group) if any(g.group for g in part) else {},
        By.LISTENER: _grouped(part, lambda given: given.listener),
    }
    for by, groups in cuts.items():
        for who, answers in groups.items():
            found = _grouped(answers, lambda given: frozenset({given.system, given.against} - {""}))
            for systems in combinations(
                design.systems, 2 if kind is QuestionKind.PREFERENCE else 1
            ):
                if own := found.get(frozenset(systems)):
                    yield Score(
                        *(kind, material, by, who, systems[0], "".join(systems[1:]), len(own)),
                        *_estimate(kind, own, systems[0]),
                        no_preference=sum(g.answer == NEITHER for g in own if g.against),
                    )


def _votes(answers: list[Given], system: str) -> tuple[int, int]:
    """Return how many preferred `system`, and how many its rival."""
    winners = [
        {FIRST: g.system, SECOND: g.against}[g.answer] for g in answers if g.answer != NEITHER
    ]
    return winners.count(system), len(winners) - winners.count(system)


def _estimate(kind: QuestionKind, answers: list[Given], system: str) -> statistics.Estimate:
    if kind is QuestionKind.PREFERENCE:
        wins, losses = _votes(answers, system)
        return statistics.percentage(wins, wins + losses)
    if kind is QuestionKind.WORDS:
        return statistics.percentage(sum(given.errors == 0 for given in answers), len(answers))
    if kind is QuestionKind.TRANSCRIPTION:
        errors = [100 * (given.errors or 0) for given in answers]
        return statistics.ratio(errors, [given.words or 1 for given in answers])
    return statistics.mean([int(given.answer) for given in answers], 1, 5)


def _value(given: Given) -> float:
    if given.kind is QuestionKind.WORDS:
        return 100 * (given.errors == 0)
    if given.kind is QuestionKind.TRANSCRIPTION:
        return 100 * (given.errors or 0) / (given.words or 1)
    return int(given.answer)


def _comparisons(design: Design, part: list[Given]) -> list[SystemComparison]:
    """Ratings are paired by listener and item. Nobody types an item twice, so those are paired by
    item alone, with the mean of the listeners who heard it from each system."""
    kind, material = part[0].kind, part[0].material
    cells = _grouped(part, lambda g: (g.system, g.item, "" if kind.is_typed else g.listener))
    values = {key: fmean(map(_value, cell)) for key, cell in cells.items() if not cell[0].against}
    tested = []
    for first, second in combinations(design.systems, 2):
        if duels := [g for g in part if {g.system, g.against} == {first, second}]:
            wins, losses = _votes(duels, first)
            lead = 100 * (wins - losses) / max(wins + losses, 1)
            p = statistics.sign_test(wins, losses)
            tested.append((first, second, wins + losses, lead, "sign", p))
        elif apart := [
            value - values[second, item, listener]
            for (system, item, listener), value in values.items()
            if system == first and (second, item, listener) in values
        ]:
            p = statistics.signed_rank(apart)
            tested.append((first, second, len(apart), fmean(apart), "wilcoxon", p))
    corrected = statistics.holm([one[-1] for one in tested])
    return [
        SystemComparison(kind, material, *one, p, p < SIGNIFICANT)
        for one, p in zip(tested, corrected, strict=True)
    ]


def _misheard(design: Design, counted: list[Given], marker: Marker) -> list[Misheard]:
    """Return the commonest slips first, and of equally common ones those with the rarest phone."""
    hearings: Counter[tuple[Material, str, Word]] = Counter()
    slips: Counter[tuple[Material, str, Word, Word | None]] = Counter()
    for given in (given for given in counted if given.kind.is_typed):
        words = design.items[given.item].words
        hearings.update((given.material, given.system, word) for word in words)
        for said, heard in marker.slips(words, given.answer) if given.errors else ():
            if said is not None:
                slips[given.material, given.system, said, heard] += 1
    rows = []
    for (material, system, said, heard), times in slips.items():
        lost, gained = differences(said, heard)
        counts = Counter(design.training.get(system, {}))
        total = counts.total()
        shares = tuple(
            Share(p, counts[p], 100 * counts[p] / total) if total else Share(p, None, None)
            for p in sorted(dict.fromkeys(said.phones[n] for n in lost), key=counts.__getitem__)
        )
        rows.append(
            Misheard(
                material=material,
                system=system,
                word=said.text,
                phones=said.phones,
                heard=heard.text if heard else "",
                heard_phones=heard.phones if heard else (),
                lost=tuple(lost),
                gained=tuple(gained),
                times=times,
                hearings=hearings[material, system, said],
                shares=shares,
            )
        )

    def rank(row: Misheard) -> tuple[int, bool, float]:
        rarest = row.shares[0].percent if row.shares else None
        return -row.times, not row.heard, 100 if rarest is None else rarest

    return sorted(rows, key=rank)


def _cautions(design: Design, listeners: list[Attendance], counted: list[Given]) -> Iterator[str]:
    present = [one for one in listeners if one.counted and one.answered]
    if 0 < len(present) < _FEW_LISTENERS:
        yield (
            f"With fewer than {_FEW_LISTENERS} listeners, the intervals and tests say little about "
            "what other people would hear."
        )
    if names := [one.name for one in present if one.answered < one.questions]:
        yield f"Not finished, and counted as far as they went: {', '.join(names)}."
    if names := [one.name for one in present if one.consistent is False]:
        yield f"Counted, but often answered repeats differently: {', '.join(names)}."
    if names := [one.name for one in listeners if not one.counted]:
        yield f"Left out: {', '.join(names)}."
    voices = {trial.systems[0] for trial in design.trials if trial.kind.is_typed}
    for heard in _grouped((g for g in counted if g.kind.is_typed), lambda g: g.item).values():
        times = Counter(given.system for given in heard)
        if len({times[voice] for voice in voices}) > 1:
            yield (
                "Some typed items were heard more often from one voice than from another. Each run "
                f"of {len(voices)} listener numbers, once finished, balances them."
            )
            return
