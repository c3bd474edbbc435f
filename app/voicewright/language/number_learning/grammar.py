"""A grammar of numbers, inferred from examples.

A number is a head, which is a multiple of a scale such as 1000, and a rest. Examples show which
powers of ten are scales, where the multiplier and the rest stand, what joins them, and how words
change when they meet. Every example is reproduced exactly, however irregular.
"""

from collections.abc import Hashable, Mapping
from functools import cache

from anyascii import anyascii

from voicewright.language.number_learning.analogy import (
    Analogy,
    Edit,
    Pattern,
    Sum,
    find_edit,
    find_replacement,
    find_sum,
    find_teen,
)

LARGEST = 10**15 - 1
# From here on, a multiplier or a rest never changes its own words, and only its length matters.
UNCHANGED_FROM = 1000
PLACEHOLDER = "\0"
# The choice of a base needs clearer evidence, since "milyon" is much like "min".
_CLEARLY = 0.75

_Features = list[Hashable]


class Scale:
    """The words around one scale. For a part of `UNCHANGED_FROM` or more, they have `PLACEHOLDER`
    where that part's own words go."""

    def __init__(self, grammar: "NumberGrammar", value: int, lower: "Scale | None") -> None:
        self._grammar, self.value = grammar, value
        self.rest_first: bool = lower.rest_first if lower else False
        self._heads, self._joined = Analogy(), Analogy(Edit())
        self._rests = Analogy()
        self._sums: list[tuple[_Features, str, Pattern]] = list(lower._sums) if lower else []

    def learn_head(self, count: int, text: str) -> None:
        words = self._grammar.spell(count) or ""
        edit = find_edit(words, text)
        if edit and (edit.before or edit.after):
            self._heads.add(_count_features(count, words), (words,), edit)

    def learn_sums(self, examples: Mapping[int, str]) -> None:
        orders = []
        for number, text in examples.items():
            count, rest = divmod(number, self.value)
            head, words = (self._grammar.spell(n) or "" for n in (number - rest, rest))
            if found := find_sum(head, words, text) or find_replacement(head, words, text):
                orders.append(found.rest_first)
                self._joined.add(_count_features(count, head), (head,), found.head)
                self._sums.append((self._rest_features(rest), words, found.rest))
        if orders:
            self.rest_first = 2 * sum(orders) > len(orders)
        for features, words, edit in self._sums:
            self._rests.add(features, (words,), edit)

    @property
    def word(self) -> str:
        """The scale's own word, without a multiplier."""
        return self.head(UNCHANGED_FROM).replace(PLACEHOLDER, "").strip(" -")

    def head(self, count: int) -> str:
        examples = self._grammar.examples
        if count < UNCHANGED_FROM and count * self.value in examples:
            return examples[count * self.value]
        words = self._words(count)
        guess = self._heads.predict(_count_features(count, words), words)
        return guess or words + self._grammar.space + examples[self.value]

    def joined_head(self, count: int) -> str:
        """The head as it is before a rest: Spanish "cien" becomes "ciento"."""
        head = self.head(count)
        joined = self._joined.predict(_count_features(count, head), head) or head
        return joined if joined.count(PLACEHOLDER) == head.count(PLACEHOLDER) else head

    def rest(self, rest: int) -> str:
        """The rest with its joiner."""
        words, space = self._words(rest), self._grammar.space
        guess = self._rests.predict(self._rest_features(rest), words)
        return guess or (words + space if self.rest_first else space + words)

    def spell(self, number: int) -> str:
        count, rest = divmod(number, self.value)
        head = self._filled(self.joined_head(count) if rest else self.head(count), count)
        tail = self._filled(self.rest(rest), rest) if rest else ""
        return tail + head if self.rest_first else head + tail

    def _filled(self, text: str, part: int) -> str:
        return text.replace(PLACEHOLDER, self._grammar.spell(part) or "")

    def _words(self, part: int) -> str:
        return PLACEHOLDER if part >= UNCHANGED_FROM else self._grammar.spell(part) or ""

    def _rest_features(self, rest: int) -> _Features:
        digits = len(str(rest))
        features: _Features = [
            ("digits", digits),
            ("after a zero", rest < self.value // 10),
            ("under 100", rest < 100),
        ]
        if rest < UNCHANGED_FROM:
            is_round = rest % 10 ** (digits - 1) == 0
            features = [rest, ("round", digits, is_round), *features, ("teen", 10 <= rest < 20)]
            features.append(("one part", is_round or rest < 20))
        else:
            # Portuguese has "e" before "quinhentos mil" only if nothing follows.
            features.insert(0, ("whole thousands", rest % 1000 ** ((digits - 1) // 3) == 0))
        return [*((self.value, feature) for feature in features), self.value, *features]


class NumberGrammar:
    """`limit` is the first number that the examples do not yet show how to say."""

    def __init__(self, examples: Mapping[int, str]) -> None:
        self.examples = dict(sorted(examples.items()))
        self.spell = cache(self._spell)
        self.scales: list[Scale] = []
        compounds = [text for number, text in self.examples.items() if number > 20]
        self.space = "" if compounds and " " not in "".join(compounds) else " "
        self._tens, self._teens, self._units = Analogy(), Analogy(), Analogy()
        self._in_twenties: dict[int, bool] = {}
        self._learn_under_100()
        self.spell.cache_clear()
        self.limit = next((n for n in range(1, 100) if self.spell(n) is None), 100)
        self._learn_scales()

    @property
    def counts_in_twenties(self) -> bool:
        return any(self._in_twenties.values())

    @property
    def units_first(self) -> bool:
        head, rest, text = self.spell(40), self.spell(5), self.spell(45)
        found = head and rest and text and find_sum(head, rest, text)
        return isinstance(found, Sum) and found.rest_first

    def _spell(self, number: int) -> str | None:
        if number in self.examples:
            return self.examples[number]
        if number < 100:
            return self._under_100(number) if number > 10 else None
        if number >= self.limit:
            return None
        return next(s for s in reversed(self.scales) if s.value <= number).spell(number)

    def _parts(self, number: int) -> tuple[int, int]:
        """Split a number under 100. With twenties, 75 is 60 and 15."""
        known = [ten for ten in self._in_twenties if ten <= number]
        in_twenties = number // 10 % 2 and known and self._in_twenties[max(known)]
        rest = number % (20 if in_twenties else 10)
        return number - rest, rest

    def _under_100(self, number: int) -> str | None:
        head, rest = self._parts(number)
        if not rest:
            count = self.spell(number // 10)
            return count and self._tens.predict([number // 10 % 2], count)
        head_words, rest_words = self.spell(head), self.spell(rest)
        if not head_words or not rest_words:
            return None
        analogy = self._units if number > 20 and self._units else self._teens
        return analogy.predict(_sum_features(number, head), head_words, rest_words)

    def _learn_under_100(self) -> None:
        small = {number: text for number, text in self.examples.items() if 10 < number < 100}
        for ten in (30, 50, 70, 90):
            if ten in small and (score := small.get(ten - 10)) and 10 in self.examples:
                found = find_sum(score, self.examples[10], small[ten], _CLEARLY)
                self._in_twenties[ten] = found is not None
        # Round tens and teens come first, because the other numbers are made of them.
        for number in sorted(small, key=lambda n: (n > 20 and self._parts(n)[1] > 0, n)):
            self.spell.cache_clear()
            head, rest = self._parts(number)
            if not rest:
                count = self.spell(number // 10) or ""
                if count and (edit := find_edit(count, small[number])):
                    self._tens.add([number // 10 % 2], (count,), edit)
                continue
            parts = self.spell(head) or "", self.spell(rest) or ""
            if all(parts) and (
                found := find_sum(*parts, small[number])
                or find_replacement(*parts, small[number])
                or (find_teen(*parts, small[number]) if number < 20 else None)
            ):
                analogy = self._teens if number < 20 else self._units
                analogy.add(_sum_features(number, head), parts, found)

    def _learn_scales(self) -> None:
        power = 100
        while power <= min(self.limit, LARGEST):
            if power in self.examples and self._is_scale(power):
                self._add_scale(power)
            elif power == self.limit and power in self.examples:
                self.limit = min(1000 * power, LARGEST + 1)  # As in Spanish "mil millones".
            power *= 10

    def _is_scale(self, power: int) -> bool:
        """Whether this power of ten has a word of its own, as a lakh has."""
        if power <= 1000:
            return True
        lower = self.scales[-1]
        count = self.spell(power // lower.value) or ""
        five = set(self.examples.get(5 * lower.value, "").split()) - {self.spell(5)}
        if five & set(self.examples[power].split()):
            return False  # It has the lower scale's plural, though its multiplier may have changed.
        words = lower.word, self.examples[lower.value]
        return not any(find_sum(count, word, self.examples[power], _CLEARLY) for word in words)

    def _add_scale(self, value: int) -> None:
        """Learn a scale from the examples below the next one, which depends on this one's word."""
        self.scales.append(scale := Scale(self, value, self.scales[-1] if self.scales else None))
        self.limit = min(1000 if value == 100 else 1000 * value, LARGEST + 1)
        self.spell.cache_clear()
        own = {}
        for number, text in self.examples.items():
            if number > value and str(number).rstrip("0") == "1" and self._is_scale(number):
                break
            if number >= value:
                own[number] = text
                if number % value == 0:
                    scale.learn_head(number // value, text)
        scale.learn_sums({number: text for number, text in own.items() if number % value})
        self.spell.cache_clear()


def _sum_features(number: int, head: int) -> _Features:
    return [
        ("rest", number - head),
        ("ten", number // 10),
        ("head", head),
        ("teen", number - head > 9),
    ]


def _count_features(count: int, words: str) -> _Features:
    """What the form of a counted word depends on: plural classes, and the sound before it."""
    features: _Features = [("digits", len(str(count))), ("many", count > 10), ("plural", count > 1)]
    if count >= UNCHANGED_FROM:
        return features
    ending = count % 100
    last = 0 if 10 < ending < 20 else count % 10
    kind = "one" if last == 1 else "few" if 2 <= last <= 4 else "other"
    band = next(top for top in (0, 2, 10, 19, 99) if ending <= top)
    return [
        ("ending", ending),
        ("last", last, count > 20),
        ("last", last),
        (kind, count > 20),
        kind,
        ("band", band),
        ("has units", last > 0),
        ("final letter", words[-1:]),
        ("final vowel", anyascii(words)[-1:] in "aeiou"),
        *features,
    ]
