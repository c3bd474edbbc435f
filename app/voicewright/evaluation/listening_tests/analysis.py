"""From listeners' answers to results."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from statistics import fmean

from voicewright.evaluation.listening_tests import statistics
from voicewright.evaluation.listening_tests.design import (
    FIRST,
    NEITHER,
    Design,
    Material,
    QuestionKind,
    Word,
)
from voicewright.evaluation.listening_tests.results import (
    CONSISTENT,
    SIGNIFICANT,
    GroupBy,
    ListenerSummary,
    MisheardWord,
    PhoneShare,
    Results,
    Score,
    ScoredAnswer,
    SystemComparison,
)
from voicewright.evaluation.listening_tests.typed_answers import AnswerScorer, differences
from voicewright.language.grouping import group_pairs
from voicewright.project.listening_tests import ListenerSession

_FEW_LISTENERS = 5


def analyse(
    name: str, design: Design, sessions: Sequence[ListenerSession], scorer: AnswerScorer
) -> Results:
    """Score and compare the systems. A repeated question counts only towards consistency."""
    answers = {session.code: list(_answers(design, session, scorer)) for session in sessions}
    rows = [one for own in answers.values() for one in own]
    counted = [one for one in rows if one.counted and not one.repeat]
    listeners = [_summarise_listener(design, s, answers[s.code], scorer) for s in sessions]
    scores: list[Score] = []
    comparisons: list[SystemComparison] = []
    parts = group_pairs(((a.kind, a.material), a) for a in counted)
    for part in (parts[key] for key in product(QuestionKind, Material) if key in parts):
        scores += _scores(design, part)
        comparisons += _comparisons(design, part)
    notes = [*design.notes, *_notes(design, listeners, counted)]
    misheard = _misheard(design, counted, scorer)
    return Results(
        name, design.created, design.systems, notes, listeners, scores, comparisons, misheard, rows
    )


def _answers(
    design: Design, session: ListenerSession, scorer: AnswerScorer
) -> Iterator[ScoredAnswer]:
    asked = set()
    order = design.order_of(session.number)
    for position, (number, answer) in enumerate(zip(order, session.answers, strict=False), 1):
        trial = design.trials[number]
        item, typed = design.items[trial.item], trial.kind.is_typed
        if trial.kind.allows(answer.text):
            yield ScoredAnswer(
                listener=session.name,
                group=session.group,
                counted=session.counted,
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
                errors=len(scorer.word_errors(item.words, answer.text)) if typed else None,
                plays=answer.plays,
                time_ms=answer.time_ms,
            )
            asked.add(number)


def _summarise_listener(
    design: Design, session: ListenerSession, own: list[ScoredAnswer], scorer: AnswerScorer
) -> ListenerSummary:
    hearings = group_pairs(((a.kind, a.item, a.system, a.against), a) for a in own)
    repeats = [group[:2] for group in hearings.values() if len(group) > 1]
    same = close = 0
    for first, again in repeats:
        if first.kind.is_typed:
            right = first.errors == again.errors == 0
            is_same = right or scorer.spelling(first.answer) == scorer.spelling(again.answer)
            distance = 0 if is_same else 2
        elif first.kind is QuestionKind.PREFERENCE:
            distance = 0 if first.answer == again.answer else 2
        else:
            distance = abs(int(first.answer) - int(again.answer))
        same, close = same + (distance == 0), close + (distance <= 1)
    consistent = close / len(repeats) >= CONSISTENT if repeats else None
    return ListenerSummary(
        *(session.name, session.group, session.number, len(own), design.length),
        *(len(repeats), same, close, consistent, session.counted),
    )


def _scores(design: Design, part: list[ScoredAnswer]) -> Iterator[Score]:
    """Score one kind of question on one material."""
    kind, material = part[0].kind, part[0].material
    groupings = {
        GroupBy.SYSTEM: {"": part},
        GroupBy.GROUP: group_pairs((a.group, a) for a in part)
        if any(a.group for a in part)
        else {},
        GroupBy.LISTENER: group_pairs((a.listener, a) for a in part),
    }
    for by, groups in groupings.items():
        for who, answers in groups.items():
            by_systems = group_pairs((frozenset({a.system, a.against} - {""}), a) for a in answers)
            for systems in combinations(design.systems, kind.clip_count):
                if own := by_systems.get(frozenset(systems)):
                    yield Score(
                        *(kind, material, by, who, systems[0], "".join(systems[1:]), len(own)),
                        *_estimate(kind, own, systems[0]),
                        no_preference=sum(a.answer == NEITHER for a in own if a.against),
                    )


def _votes(answers: list[ScoredAnswer], system: str) -> tuple[int, int]:
    """Return how many preferred `system`, and how many preferred the other system."""
    winners = [a.system if a.answer == FIRST else a.against for a in answers if a.answer != NEITHER]
    return winners.count(system), len(winners) - winners.count(system)


def _estimate(kind: QuestionKind, answers: list[ScoredAnswer], system: str) -> statistics.Estimate:
    if kind is QuestionKind.PREFERENCE:
        wins, losses = _votes(answers, system)
        return statistics.percentage(wins, wins + losses)
    if kind is QuestionKind.WORDS:
        return statistics.percentage(sum(one.errors == 0 for one in answers), len(answers))
    if kind is QuestionKind.TRANSCRIPTION:
        errors = [100 * (one.errors or 0) for one in answers]
        return statistics.ratio(errors, [one.words or 1 for one in answers])
    return statistics.mean([int(one.answer) for one in answers], 1, 5)


def _value(one: ScoredAnswer) -> float:
    if one.kind is QuestionKind.WORDS:
        return 100 * (one.errors == 0)
    if one.kind is QuestionKind.TRANSCRIPTION:
        return 100 * (one.errors or 0) / (one.words or 1)
    return int(one.answer)


def _comparisons(design: Design, part: list[ScoredAnswer]) -> list[SystemComparison]:
    """Ratings are paired by listener and item. Nobody types an item twice, so those are paired by
    item alone, with the mean of the listeners who heard it from each system."""
    kind, material = part[0].kind, part[0].material
    cells = group_pairs(((a.system, a.item, "" if kind.is_typed else a.listener), a) for a in part)
    values = {key: fmean(map(_value, cell)) for key, cell in cells.items() if not cell[0].against}
    tested = []
    for first, second in combinations(design.systems, 2):
        if preferences := [a for a in part if {a.system, a.against} == {first, second}]:
            wins, losses = _votes(preferences, first)
            lead = 100 * (wins - losses) / max(wins + losses, 1)
            p = statistics.sign_test(wins, losses)
            tested.append((first, second, wins + losses, lead, "sign", p))
        elif deltas := [
            value - values[second, item, listener]
            for (system, item, listener), value in values.items()
            if system == first and (second, item, listener) in values
        ]:
            p = statistics.signed_rank(deltas)
            tested.append((first, second, len(deltas), fmean(deltas), "wilcoxon", p))
    corrected = statistics.holm([one[-1] for one in tested])
    return [
        SystemComparison(kind, material, *one, p, p < SIGNIFICANT)
        for one, p in zip(tested, corrected, strict=True)
    ]


def _misheard(
    design: Design, counted: list[ScoredAnswer], scorer: AnswerScorer
) -> list[MisheardWord]:
    """Return the most frequent word errors first; among equals, those with the rarest phone."""
    hearings: Counter[tuple[Material, str, Word]] = Counter()
    errors: Counter[tuple[Material, str, Word, Word | None]] = Counter()
    for one in (one for one in counted if one.kind.is_typed):
        words = design.items[one.item].words
        hearings.update((one.material, one.system, word) for word in words)
        for said, heard in scorer.word_errors(words, one.answer) if one.errors else ():
            if said is not None:
                errors[one.material, one.system, said, heard] += 1
    rows = []
    for (material, system, said, heard), times in errors.items():
        lost, gained = differences(said, heard)
        counts = Counter(design.training.get(system, {}))
        total = counts.total()
        shares = tuple(
            PhoneShare(p, counts[p], 100 * counts[p] / total)
            if total
            else PhoneShare(p, None, None)
            for p in sorted(dict.fromkeys(said.phones[n] for n in lost), key=counts.__getitem__)
        )
        row = MisheardWord(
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
        rows.append(row)

    def rank(row: MisheardWord) -> tuple[int, bool, float]:
        rarest = row.shares[0].percent if row.shares else None
        return -row.times, not row.heard, 100 if rarest is None else rarest

    return sorted(rows, key=rank)


def _notes(
    design: Design, people: list[ListenerSummary], counted: list[ScoredAnswer]
) -> Iterator[str]:
    present = [one for one in people if one.counted and one.answered]
    if 0 < len(present) < _FEW_LISTENERS:
        yield (
            f"With fewer than {_FEW_LISTENERS} listeners, the intervals and tests say little about "
            "what other people would hear."
        )
    if names := [one.name for one in present if one.answered < one.questions]:
        yield f"Not finished, but their answers so far are counted: {', '.join(names)}."
    if names := [one.name for one in present if one.consistent is False]:
        yield f"Counted, but often answered repeats differently: {', '.join(names)}."
    if names := [one.name for one in people if not one.counted]:
        yield f"Left out: {', '.join(names)}."
    voices = {trial.systems[0] for trial in design.trials if trial.kind.is_typed}
    systems_by_item = group_pairs((a.item, a.system) for a in counted if a.kind.is_typed)
    for times in map(Counter, systems_by_item.values()):
        if len({times[voice] for voice in voices}) > 1:
            yield (
                "Some typed items were heard more often from one voice than from another. They are "
                f"balanced when {len(voices)} listeners with consecutive numbers have finished."
            )
            return
