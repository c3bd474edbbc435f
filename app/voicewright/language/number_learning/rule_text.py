"""Writing an inferred grammar as CLDR's rule-based number format (RBNF), which packs hold."""

from collections.abc import Callable, Iterator, Sequence
from itertools import starmap
from os.path import commonprefix

from voicewright.language.number_learning.grammar import (
    PLACEHOLDER,
    UNCHANGED_FROM,
    NumberGrammar,
    Scale,
)

_MAIN = "%spellout-numbering"
_NOTHING = "%%nothing"
_NO_WORDS = "=#,##0="
_Rules = list[tuple[int, str]]


def rule_text(grammar: NumberGrammar) -> str:
    """Return rules that say every number below `grammar.limit` as the grammar does."""
    return _Writer(grammar).text()


class _Writer:
    def __init__(self, grammar: NumberGrammar) -> None:
        self._grammar = grammar
        self._names: dict[tuple[tuple[int, str], ...], str] = {}

    def text(self) -> str:
        grammar = self._grammar
        rules = {n: grammar.spell(n) or _NO_WORDS for n in range(min(grammar.limit, 100))}
        ends = [*(scale.value for scale in grammar.scales[1:]), grammar.limit]
        for scale, end in zip(grammar.scales, ends, strict=False):
            regular = f"={self._name(self._scale(scale, end))}="
            rules[scale.value] = regular
            for number, text in grammar.examples.items():
                if scale.value <= number < end and text != scale.spell(number):
                    rules[number], rules[number + 1] = text, regular
        rules[grammar.limit] = _NO_WORDS
        sets = {_MAIN: tuple(sorted(rules.items()))} | {n: r for r, n in self._names.items()}
        if any(_NOTHING in body for members in sets.values() for _, body in members):
            sets[_NOTHING] = ((0, ""),)
        return "".join(
            f"{name}:\n" + "".join(starmap(_line, members)) for name, members in sets.items()
        )

    def _scale(self, scale: Scale, end: int) -> _Rules:
        counts = end // scale.value
        head, joined = self._table(scale.head, counts), self._table(scale.joined_head, counts)
        parts = [f"<{joined}<", f">{self._table(scale.rest, scale.value)}>"]
        # For a round number, RBNF goes back from the second rule to the first.
        whole = "".join(parts[::-1] if scale.rest_first else parts)
        return [(scale.value, f"<{head}<"), (scale.value + 1, whole)]

    def _table(self, words: Callable[[int], str], end: int) -> str:
        """Return the name of a rule set that gives `words` for the numbers from 1 to `end`."""
        rules: _Rules = []
        for start in range(0, min(end, UNCHANGED_FROM), 100):
            numbers = range(start or 1, min(start + 100, end))
            texts = [words(number) for number in numbers]
            bodies = list(map(self._with_reference, numbers, texts))
            if start and len(set(bodies[1:])) > 1:
                # What follows the hundreds is usually the same for each, and is then written once.
                shared = commonprefix(texts[1:])  # noqa: RUF071 (these are not paths)
                endings = [text.removeprefix(shared) for text in texts[1:]]
                if all(endings):
                    name = self._name(list(enumerate(endings, 1)))
                    bodies[1:] = [f"{shared}>{name}>"]
            rules += zip(numbers, bodies, strict=False)
        power = UNCHANGED_FROM
        while power < end:
            whole, other = (words(n).replace(PLACEHOLDER, f"={_MAIN}=") for n in (power, power + 1))
            rules.append((power, whole))
            if other != whole:
                # RBNF goes back a rule only from one with a remainder, so this has a silent one.
                rules.append((power + 1, f"{other}>{_NOTHING}>"))
            power *= 10
        return self._name(rules)

    def _with_reference(self, number: int, text: str) -> str:
        return text.replace(self._grammar.spell(number) or PLACEHOLDER, f"={_MAIN}=", 1)

    def _name(self, rules: _Rules) -> str:
        return self._names.setdefault(tuple(_changes(rules)), f"%%part-{len(self._names) + 1}")


def _changes(rules: Sequence[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A rule holds until the next, so one that repeats the last is left out."""
    return (rule for n, rule in enumerate(rules) if not n or rule[1] != rules[n - 1][1])


def _line(value: int, body: str) -> str:
    """RBNF drops the spaces at the start of a rule, and one apostrophe."""
    quote = "'" if body.startswith((" ", "'")) else ""
    return f"{value}{'/1000' * (_NOTHING in body)}: {quote}{body};\n"
