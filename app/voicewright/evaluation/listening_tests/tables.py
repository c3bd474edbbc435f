"""Results as tables to read: the same in the window, the terminal and the report."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from voicewright.evaluation.listening_tests.design import Material, QuestionKind
from voicewright.evaluation.listening_tests.results import (
    GroupBy,
    PhoneShare,
    Results,
    Score,
    SystemComparison,
)

_KINDS = {
    QuestionKind.WORDS: ("Word identification", "Words right (%)"),
    QuestionKind.TRANSCRIPTION: ("Transcription", "Word error (%)"),
    QuestionKind.NATURALNESS: ("Naturalness", "MOS"),
    QuestionKind.INTELLIGIBILITY: ("Intelligibility", "MOS"),
    QuestionKind.SIMILARITY: ("Speaker similarity", "MOS"),
    QuestionKind.DMOS: ("Degradation from natural speech", "DMOS"),
    QuestionKind.PREFERENCE: ("A/B preference", "First preferred (%)"),
}
_MATERIALS = {
    Material.WORDS: "Single words",
    Material.READ: "Read text",
    Material.UNPREDICTABLE: "Unpredictable sentences",
    Material.MIXED: "Mixed-language sentences",
}
_NONE = "–"


class Table(NamedTuple):
    headings: Sequence[str]
    rows: list[list[str]]


class Tables:
    """Formats results. `tr` translates the product's own words, but never a user's text."""

    def __init__(self, tr: Callable[[str], str] = str) -> None:
        self._tr = tr

    def kind(self, kind: QuestionKind) -> str:
        return self._tr(_KINDS[kind][0])

    def measure(self, kind: QuestionKind) -> str:
        return self._tr(_KINDS[kind][1])

    def material(self, material: Material) -> str:
        return self._tr(_MATERIALS[material])

    def part(self, kind: QuestionKind, material: Material) -> str:
        return f"{self.kind(kind)} · {self.material(material)}"

    def system_label(self, score: Score) -> str:
        pair = self._tr("{} over {}").format(score.system, score.against)
        return pair if score.against else score.system

    def scores(self, scores: Sequence[Score]) -> Table:
        """All the scores must have the same question kind, material and grouping."""
        kind, by = scores[0].kind, scores[0].by
        who = {GroupBy.SYSTEM: [], GroupBy.GROUP: ["Group"], GroupBy.LISTENER: ["Listener"]}[by]
        ties = ["No preference"] * (kind is QuestionKind.PREFERENCE)
        rows = []
        for score in scores:
            row = [score.who or _NONE] if who else []
            limits = f"{figure(kind, score.low)} – {figure(kind, score.high)}"
            row += [self.system_label(score), figure(kind, score.mean)]
            row += [_NONE if score.low is None else limits, str(score.answers)]
            rows.append([*row, str(score.no_preference)] if ties else row)
        headings = [*who, "System", _KINDS[kind][1], "95% interval", "Answers", *ties]
        return self._table(headings, rows)

    def comparisons(self, comparisons: Sequence[SystemComparison]) -> Table:
        rows = [
            [
                *(one.first, one.second, figure(one.kind, one.difference, "+"), str(one.pairs)),
                self._tr("Sign" if one.method == "sign" else "Wilcoxon"),
                "< 0.001" if one.p_holm < 0.001 else f"{one.p_holm:.3f}",
                self._yes_no(one.significant),
            ]
            for one in comparisons
        ]
        headings = ["First", "Second", "Difference", "Pairs", "Test", "p (Holm)", "Significant"]
        return self._table(headings, rows)

    def listeners(self, results: Results) -> Table:
        def out_of(part: int, whole: int) -> str:
            return f"{part} / {whole}" if whole else _NONE

        rows = [
            [
                *(one.name, one.group or _NONE, str(one.number)),
                out_of(one.answered, one.questions),
                *(out_of(one.same, one.repeats), out_of(one.close, one.repeats)),
                *(self._yes_no(one.consistent), self._yes_no(one.counted)),
            ]
            for one in results.listeners
        ]
        repeats = ["Repeats the same", "Within a point", "Consistent"]
        return self._table(["Listener", "Group", "Number", "Answered", *repeats, "Counted"], rows)

    def misheard(self, results: Results) -> Table:
        rows = [
            [
                *(one.word, bracketed(one.phones, one.lost)),
                *(one.heard or _NONE, bracketed(one.heard_phones, one.gained)),
                *(f"{one.times} / {one.hearings}", one.system, self.material(one.material)),
                shares(one.shares),
            ]
            for one in results.misheard
        ]
        words = ["Word", "Its phones", "Heard as", "Phones heard", "Times", "Voice", "In"]
        return self._table([*words, "Share of training phones"], rows)

    def _yes_no(self, value: bool | None) -> str:
        return _NONE if value is None else self._tr("Yes" if value else "No")

    def _table(self, headings: Sequence[str], rows: list[list[str]]) -> Table:
        return Table([self._tr(heading) for heading in headings], rows)


def scores_of(results: Results, part: tuple[QuestionKind, Material], by: GroupBy) -> list[Score]:
    return [one for one in results.scores if (one.kind, one.material, one.by) == (*part, by)]


def comparisons_of(results: Results, part: tuple[QuestionKind, Material]) -> list[SystemComparison]:
    return [one for one in results.comparisons if (one.kind, one.material) == part]


def figure(kind: QuestionKind, value: float | None, sign: str = "") -> str:
    return _NONE if value is None else f"{value:{sign}.{2 if kind.is_rated else 1}f}"


def bracketed(phones: Sequence[str], indexes: Sequence[int]) -> str:
    """Return the phones with brackets around those at `indexes`."""
    return " ".join(f"[{p}]" if index in indexes else p for index, p in enumerate(phones))


def shares(listed: Sequence[PhoneShare], separator: str = ", ") -> str:
    known = (f"{one.phone} {one.percent:.2f}%" for one in listed if one.percent is not None)
    return separator.join(known) or _NONE
