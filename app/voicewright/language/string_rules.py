"""Rewrite rules on a word's characters, in Epitran's notation, such as `c -> s / _ (e|i)`.

Each part of a rule is a regular expression. `::name:: = a|b` names one for the rules after it.
"""

import unicodedata
from collections.abc import Iterable
from functools import partial

import regex

from voicewright.language.limits import TIMEOUT_S, apply_guarded, check_repeats

_NAME = regex.compile(r"::\w+::")
_DEFINITION = regex.compile(r"(::\w+::)\s*=\s*(.+)")
_RULE = regex.compile(r"(\S+?)\s*->\s*(\S+)\s*/\s*(\S*)\s*_\s*(\S*)")
_MAX_RULE_CHARACTERS = 20_000


class StringRules:
    """The rules apply in order, to decomposed text. A bad rule raises ValueError."""

    def __init__(self, rules: Iterable[str]) -> None:
        self._names: dict[str, str] = {}
        self._rules: list[tuple[str, regex.Pattern[str], str]] = []
        for rule in rules:
            try:
                self._add(rule)
            except (ValueError, regex.error, RecursionError) as error:
                raise ValueError(f"the rule “{rule[:200]}” cannot be used: {error}") from error

    def _add(self, written: str) -> None:
        rule = unicodedata.normalize("NFD", written.strip())
        if definition := _DEFINITION.fullmatch(rule):
            self._names[definition[1]] = self._expand(definition[2])
            return
        if len(rule) > _MAX_RULE_CHARACTERS or not (match := _RULE.fullmatch(self._expand(rule))):
            raise ValueError("write it as “a -> b / before _ after”, and 0 for nothing")
        target, result = match[1].replace("0", ""), match[2].replace("0", "")
        before, after = match[3].replace("#", "^"), match[4].replace("#", "$")
        pattern = f"(?P<before>{before})(?:{target})(?P<after>{after})"
        check_repeats(pattern)
        compiled = regex.compile(pattern)
        swaps = {"sw1", "sw2"} <= compiled.groupindex.keys()
        result = r"\g<sw2>\g<sw1>" if swaps else result.replace("\\", "\\\\")
        self._rules.append((written, compiled, rf"\g<before>{result}\g<after>"))

    def _expand(self, text: str) -> str:
        names = _NAME.findall(text)
        if unknown := [name for name in names if name not in self._names]:
            raise ValueError(f"“{unknown[0]}” is not defined before it")
        if sum(len(self._names[name]) for name in names) > _MAX_RULE_CHARACTERS:
            raise ValueError("it is too long")
        return _NAME.sub(lambda name: self._names[name[0]], text)

    def __bool__(self) -> bool:
        return bool(self._rules)

    def apply(self, word: str) -> str:
        word = original = unicodedata.normalize("NFD", word)
        for written, pattern, result in self._rules:
            rewrite = partial(pattern.sub, result, timeout=TIMEOUT_S)
            word = apply_guarded(word, original, written, rewrite)
        return word
