"""Which numbers to ask the linguist for. Each correction brings more numbers of its kind."""

from collections.abc import Collection, Iterator, Sequence

from voicewright.language.number_learning.grammar import NumberGrammar

_MORE_FOR_A_CORRECTION = 2
# The first ones have every unit and every ten. The stride then visits the others evenly.
_FIRST_COMPOUNDS = (21, 22, 35, 31, 43, 58, 64, 77, 86, 99, 71)
_COMPOUNDS = tuple(
    dict.fromkeys([*_FIRST_COMPOUNDS, *(n for i in range(79) if (n := 21 + i * 23 % 79) % 10)])
)
_AFTER_HUNDREDS = (101, 234, 115, 350, 508, 999, 180, 611, 402, 726, 843, 110, 201, 960)
_COUNTS = (2, 5, 3, 21, 12, 22, 67, 234, 40, 101, 31, 4, 11, 300, 8, 53, 6, 7, 9, 20, 502, 715)
_LARGEST_ASKED = 10**9


def numbers_to_ask(grammar: NumberGrammar, corrected: Collection[int]) -> list[int]:
    """Return all the questions, answered or not, with each number after those it is made of.

    `corrected` are the numbers whose answer differed from the studio's guess.
    """
    return list(dict.fromkeys(_questions(grammar, corrected)))


def _questions(grammar: NumberGrammar, corrected: Collection[int]) -> Iterator[int]:
    def some(numbers: Sequence[int], at_least: int, expected: int = 0) -> Sequence[int]:
        """A first example of a kind is `expected` to need typing, and brings no more."""
        wrong = sum(number in corrected for number in numbers[expected:])
        return numbers[: at_least + _MORE_FOR_A_CORRECTION * wrong]

    yield from range(21)
    yield from range(30, 100, 10)
    yield from some(_COMPOUNDS, len(_FIRST_COMPOUNDS) - 1, expected=1)
    if 22 in corrected:
        yield from range(23, 30)  # Fused twenties, as in Spanish, change with each unit.
    yield from range(100, 1000, 100)
    yield from some(_AFTER_HUNDREDS, 4, expected=1)
    scales = [scale.value for scale in grammar.scales]
    power = 1000
    while power <= _LARGEST_ASKED:
        yield power
        if power in scales:
            # The plural is needed to recognise this scale in the higher powers. Those come next,
            # since one may be a lakh or a myriad, and end this scale.
            yield from (2 * power, 5 * power)
            for higher in (10 * power, 100 * power):
                if higher <= _LARGEST_ASKED:
                    yield higher
                if higher in scales:
                    break
            end = next((scale for scale in scales if scale > power), 1000 * power)
            is_common = power < 10**6
            heads = [count * power for count in _COUNTS if count * power < end]
            yield from some(heads, 8 if is_common else 4, expected=1)
            sums = [number for number in _sums(power) if number < end]
            yield from some(sums, 4 if is_common else 3)
        power *= 10


def _sums(scale: int) -> list[int]:
    tenth = scale // 10
    return [
        scale + 5 * tenth,
        2 * scale + 26,
        scale + 9 * tenth + 84,
        3 * scale + 1,
        *[6 * scale + 4 * (tenth // 10) + 321] * (scale >= 10**6),
        5 * scale + 3 * tenth + 7,
        scale + 7,
        4 * scale + 6 * (tenth // 10),
        7 * scale + 2 * tenth,
        2 * scale + 115,
        8 * scale + 49,
    ]
