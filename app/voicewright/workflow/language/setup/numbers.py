"""The set-up's questions about numbers, and what the answers change in the pack."""

import random
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import regex

from voicewright.errors import VoicewrightError
from voicewright.formats.text import tidy
from voicewright.language.number_learning.grammar import LARGEST, NumberGrammar
from voicewright.language.number_learning.questions import numbers_to_ask
from voicewright.language.number_learning.rule_text import rule_text
from voicewright.language.numbers import number_words
from voicewright.language.pack_sections import Numbers
from voicewright.workflow.state.language_setup import SetupDraft

_LONGEST_ANSWER = 300
_TO_CHECK = (*range(13), 20, 21, 35, 99, 100, 101, 234, 500, 1000, 1984, 2026, 21_000, 1_500_000)


@lru_cache(maxsize=4)
def _grammar(examples: tuple[tuple[int, str], ...]) -> NumberGrammar:
    return NumberGrammar(dict(examples))


_rule_text = lru_cache(maxsize=2)(rule_text)


def parse_number(typed: str) -> int:
    digits = regex.sub(r"[\s,.'’]", "", typed)
    if not digits.isdecimal() or len(digits) > len(str(LARGEST)):
        raise VoicewrightError("Type a whole number in digits, with at most 15 of them.")
    return int(digits)


class NumberInterview:
    """While the pack's own number words are kept, an answer corrects one number alone. Otherwise
    the answers are examples, from which the rules are inferred."""

    def __init__(self, pack: Numbers, draft: SetupDraft) -> None:
        self._pack, self._draft = pack, draft
        self.pack_has_rules = bool(pack.rules or pack.num2words or pack.indic or pack.scales)
        self.is_learning = bool(draft.number_examples) or not self.pack_has_rules
        self.answers: Mapping[int, str] = (
            draft.number_examples or pack.words if self.is_learning else draft.number_words
        )
        self.grammar = _grammar(tuple(self.answers.items()) if self.is_learning else ())

    @property
    def questions(self) -> list[int]:
        """The numbers that are still to be answered."""
        draft = self._draft
        asked = numbers_to_ask(self.grammar, draft.corrected_numbers)
        done = self.answers.keys() | draft.skipped_numbers
        return [n for n in (asked if self.is_learning else _TO_CHECK) if n not in done]

    def another(self) -> int:
        """Return some number that has words but no answer yet, to check."""
        generator = random.Random(len(self.answers) + len(self._draft.skipped_numbers))
        top = min(self.grammar.limit, 10**7) if self.is_learning else 10**7
        return generator.randrange(max(2, min(top, 10 ** generator.randint(2, 7))))

    def guess(self, number: int) -> str:
        if number in self.answers:
            return self.answers[number]
        words = number_words(f"{number:,}", self._pack) if self.pack_has_rules else None
        return self.grammar.spell(number) or " ".join(words or ())

    def answer(self, number: int, typed: str) -> dict[str, Any]:
        """Return the changes to the draft."""
        words = tidy(regex.sub(r"[,\N{SOFT HYPHEN}]", "", typed))
        if not regex.search(r"[\p{L}\p{Co}]", words) or len(words) > _LONGEST_ANSWER:
            raise VoicewrightError("Type the number in words, as it is said.")
        if sign := regex.search(r"[][<>=|$%;←→\p{Cc}]", words):
            raise VoicewrightError(f"A number's words cannot have the sign “{sign[0]}”.")
        if not self.is_learning:
            return {"number_words": {**self.answers, number: words}}
        is_right = words == self.grammar.spell(number)
        corrected = self._draft.corrected_numbers | (set() if is_right else {number})
        return self._examples({**self.answers, number: words}) | {"corrected_numbers": corrected}

    def skip(self, number: int) -> dict[str, Any]:
        return {"skipped_numbers": self._draft.skipped_numbers | {number}}

    def forget(self, number: int) -> dict[str, Any]:
        others = {n: words for n, words in self.answers.items() if n != number}
        if not self.is_learning:
            return {"number_words": others}
        corrected = self._draft.corrected_numbers - {number}
        return self._examples(others) | {"corrected_numbers": corrected}

    def start_learning(self) -> dict[str, Any]:
        """Begin to replace the pack's rules. Its words and their corrections are the examples."""
        examples = {1: self.guess(1), **self._pack.words, **self.answers}
        return self._examples(examples) | {"number_words": {}, "skipped_numbers": frozenset()}

    @staticmethod
    def _examples(examples: Mapping[int, str]) -> dict[str, Any]:
        return {"number_examples": examples, "has_new_examples": True}

    def pack_changes(self) -> dict[str, Any]:
        changes: dict[str, Any] = dict(self._draft.numbers)
        if not self.is_learning:
            differing = {
                str(number): words
                for number, words in self.answers.items()
                if words.replace("-", " ").split() != number_words(f"{number:,}", self._pack)
            }
            return changes | {"words": differing}
        if self._draft.has_new_examples and self.answers:
            # The old rules may also hold the words for the decimal point and the minus sign.
            signs = {"point": self._pack.point_words, "minus": self._pack.minus_words}
            beyond = {n: words for n, words in self.answers.items() if n >= self.grammar.limit}
            words = {str(n): beyond.get(n) for n in (*self._pack.words, *beyond)}
            changes = signs | changes | {"rules": _rule_text(self.grammar), "words": words}
        return changes
