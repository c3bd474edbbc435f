"""Ordered rewrite rules in a phonologist's notation, such as `{k t} > {g d} / V _ V`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import regex

from voicewright.language.limits import TIMEOUT_S, apply_guarded
from voicewright.language.phoneset import Phone

_ELEMENT = regex.compile(r"\{[^}]*\}|\[[^]]*\]|\)\*?|[^\s(){}\[\]]+|\S")
_NOTHING = {"∅", "0"}
_BACKWARDS = ", from the right"
# Each symbol becomes one private-use character, so that a rule is one regular expression.
_FIRST_CODE, _NO_PHONE = 0xF0000, "\ue000"


@dataclass(frozen=True)
class _Rule:
    """Each part of `result` is fixed text, or a regex group number with a map from its members."""

    written: str
    pattern: regex.Pattern[str]
    result: tuple[str | tuple[int, dict[str, str]], ...]
    backwards: bool

    def apply(self, word: str) -> str:
        if not self.backwards:
            return self.pattern.sub(self._replacement, word, timeout=TIMEOUT_S)
        for position in range(len(word), -1, -1):
            if match := self.pattern.match(word, position, timeout=TIMEOUT_S):
                word = word[:position] + self._replacement(match) + word[match.end() :]
        return word

    def _replacement(self, match: regex.Match[str]) -> str:
        return "".join(p if isinstance(p, str) else p[1][match[p[0]]] for p in self.result)


class SoundRules:
    """`marks` are helper symbols that are never pronounced. A bad rule raises ValueError.

    With `more_phones`, a rule may name a phone that is not yet in the phone set.
    """

    def __init__(
        self,
        rules: Iterable[str],
        phones: Mapping[str, Phone],
        classes: Mapping[str, str],
        marks: Sequence[str] = (),
        *,
        more_phones: bool = False,
    ) -> None:
        self._phones, self._marks, self._more_phones = phones, marks, more_phones
        self._codes = {name: chr(_FIRST_CODE + n) for n, name in enumerate([*phones, *marks])}
        self._classes = {"C": "[consonant]", "V": "[vowel]", **classes}
        self._rules = []
        for rule in rules:
            try:
                self._rules.append(self._compile(rule))
            except (ValueError, regex.error, RecursionError) as error:
                cause = error if isinstance(error, ValueError) else "check its brackets and classes"
                raise ValueError(f"the rule “{rule}” cannot be used: {cause}") from error
        self._names = {code: name for name, code in self._codes.items()}

    def apply(self, symbols: Sequence[str]) -> list[str]:
        # A symbol that no rule can name passes through, under a code of its own.
        others = {s: chr(0x100000 + n) for n, s in enumerate(set(symbols) - self._codes.keys())}
        word = original = "".join(self._codes.get(symbol) or others[symbol] for symbol in symbols)
        for rule in self._rules:
            word = apply_guarded(word, original, rule.written, rule.apply)
        names = self._names | {code: name for name, code in others.items()}
        return [names[code] for code in word if names[code] not in self._marks]

    def _compile(self, rule: str) -> _Rule:
        text, _, unless = f" {rule.removesuffix(_BACKWARDS)} ".partition(" unless ")
        change, _, where = text.partition(" / ")
        sides = regex.split(r" (?:>|->|→) ", f"{change} ")
        if len(sides) != 2 or not all(side.strip() for side in sides):
            raise ValueError("write it as “a > b / before _ after”, with spaces, and 0 for nothing")
        nothing = _NOTHING - self._codes.keys()
        source, goal = ([e for e in _ELEMENT.findall(s) if e not in nothing] for s in sides)
        targets = [self._members(element) for element in source]
        plain = "".join(f"[{''.join(members)}]" for members in targets)
        pattern = f"(?={self._environments(where, plain)})" if where.strip() else ""
        pattern += f"(?!{self._environments(unless, plain)})" if unless.strip() else ""
        pattern += "".join(f"([{''.join(members)}])" for members in targets)
        sets = [number for number, members in enumerate(targets) if len(members) > 1]
        result: list[str | tuple[int, dict[str, str]]] = []
        for members in map(self._members, goal):
            if len(members) == 1:
                result.append(members[0])
            elif alike := [number for number in sets if len(targets[number]) == len(members)]:
                result.append((alike[0] + 1, dict(zip(targets[alike[0]], members, strict=True))))
                sets = [*(number for number in sets if number != alike[0]), alike[0]]
            else:
                raise ValueError("a set after “>” needs a set of the same size before it")
        return _Rule(rule, regex.compile(pattern), tuple(result), rule.endswith(_BACKWARDS))

    def _environments(self, text: str, target: str) -> str:
        patterns = []
        for environment in text.split(" or "):
            elements = _ELEMENT.findall(environment)
            if elements.count("_") != 1:
                raise ValueError("each context needs one “_”, with spaces around it")
            gap = elements.index("_")
            left = self._context(elements[:gap], "^")
            right = self._context(elements[gap + 1 :], "$")
            patterns.append(f"(?<={left}){target}{right}")
        return "|".join(patterns)

    def _context(self, elements: list[str], edge: str) -> str:
        signs = {"#": edge, "(": "(?:", ")": ")?", ")*": ")*"}
        return "".join(signs.get(e) or f"[{''.join(self._members(e))}]" for e in elements)

    def _members(self, element: str) -> list[str]:
        if element in self._codes:
            return [self._codes[element]]
        if element in self._classes:
            return self._members(f"{{{self._classes[element]}}}")
        if regex.fullmatch(r"\{.+}", element):
            members = [m for part in _ELEMENT.findall(element[1:-1]) for m in self._members(part)]
        elif regex.fullmatch(r"\[.+]", element):
            wanted = element[1:-1].split()
            members = [
                self._codes[name]
                for name, phone in self._phones.items()
                if all((f.lstrip("+-") in phone.features) != f.startswith("-") for f in wanted)
            ]
        elif self._more_phones and element not in set("()[]{}#_"):
            return [self._codes.setdefault(element, chr(_FIRST_CODE + len(self._codes)))]
        else:
            raise ValueError(f"“{element}” is neither a phone nor a class")
        if not members and not self._more_phones:
            raise ValueError(f"no phone is {element}")
        return members or [_NO_PHONE]
