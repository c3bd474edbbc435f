"""Ordered rewrite rules in a phonologist's notation, such as `{k t} > {g d} / V _ V`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import regex

from voicewright.language.limits import TIMEOUT_S, apply_guarded
from voicewright.language.phoneset import PhoneSet, Sound, split_symbol
from voicewright.language.tones import TONE, joined_tones

_ELEMENT = regex.compile(
    rf"(?:\{{[^}}]*\}}|\[[^]]*\])[012]?(?:\^{TONE})?|\)\*?|[^\s(){{}}\[\]]+|\S"
)
_NOTHING = {"∅", "0"}
_BACKWARDS = ", from the right"
# A sound is three characters, so that a rule is one regular expression: a private-use one for its
# phone, a digit for its stress, and one for its tone.
_FIRST_CODE, _NO_PHONE, _WIDTH = 0xF0000, "\ue000", 3
_FIRST_TONE, _NO_TONE, _OTHER_TONE = 0x4E00, "n", "o"


@dataclass(frozen=True)
class _Rule:
    """Each part of `result` is a sound, with the target and the map that give its phone if it is
    one of a set."""

    written: str
    pattern: regex.Pattern[str]
    result: tuple[tuple[Sound, int, dict[str, str]], ...]
    backwards: bool


class SoundRules:
    """`marks` are helper symbols that are never pronounced. A bad rule raises ValueError.

    With `more_phones`, a rule may name a phone that is not yet in the phone set.
    """

    def __init__(
        self,
        rules: Iterable[str],
        phone_set: PhoneSet,
        classes: Mapping[str, str],
        marks: Sequence[str] = (),
        *,
        more_phones: bool = False,
    ) -> None:
        self._phone_set, phones = phone_set, phone_set.phones
        self._tone_codes = {"": _NO_TONE}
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

    def apply(self, symbols: Sequence[str]) -> list[str]:
        sounds = [split_symbol(symbol, self._codes) for symbol in symbols]
        word = original = self._encode(sounds)
        for rule in self._rules:
            word = apply_guarded(word, original, rule.written, partial(self._run, rule, sounds))
        return [str(sound) for sound in sounds if sound.phone not in self._marks]

    def _encode(self, sounds: Sequence[Sound]) -> str:
        # A symbol that no rule can name passes through, under a code that none matches.
        return "".join(
            self._codes.get(phone, "\U00100000")
            + f"{stress or 0}{self._tone_codes.get(tone, _OTHER_TONE)}"
            for phone, stress, tone in sounds
        )

    def _run(self, rule: _Rule, sounds: list[Sound], word: str) -> str:
        """Apply a rule to `sounds` in place. `word` and the result are their encodings."""
        if rule.backwards:
            for position in range(len(word), -1, -_WIDTH):
                if match := rule.pattern.match(word, position, timeout=TIMEOUT_S):
                    self._replace(rule, sounds, position // _WIDTH, match.end() // _WIDTH)
                    word = self._encode(sounds)
            return word
        spans = [match.span() for match in rule.pattern.finditer(word, timeout=TIMEOUT_S)]
        for start, end in spans:
            grown = len(sounds) - len(word) // _WIDTH
            self._replace(rule, sounds, start // _WIDTH + grown, end // _WIDTH + grown)
        return self._encode(sounds) if spans else word

    def _replace(self, rule: _Rule, sounds: list[Sound], start: int, end: int) -> None:
        old = sounds[start:end]
        new = [Sound(to[old[n].phone] if to else part.phone) for part, n, to in rule.result]
        sounds[start:end] = new
        if any(sound.tone or sound.stress is not None for sound in old):
            self._keep_prosody(old, sounds, start, start + len(new))
        for at, (part, _, _) in enumerate(rule.result, start):
            # The first main stress that a word gets stays, so a written accent outranks a rule.
            is_taken = part.stress == 1 and any(sound.stress == 1 for sound in sounds)
            stress = sounds[at].stress if part.stress is None or is_taken else part.stress
            sounds[at] = Sound(sounds[at].phone, stress, part.tone or sounds[at].tone)

    def _keep_prosody(self, old: list[Sound], sounds: list[Sound], start: int, end: int) -> None:
        """Give the stress and tone of `old` to the sounds that replaced them. Those of a vowel that
        is lost, or becomes a glide, pass to a vowel beside it that has none."""
        bears, unmarked = self._phone_set.can_bear_tone, self._phone_set.tone.of_unmarked_vowel
        vowels = [at for at in range(start, end) if bears(sounds[at].phone)]
        beside = [n for n in (end, start - 1) if 0 <= n < len(sounds) and bears(sounds[n].phone)]
        sources: dict[int, list[Sound]] = {}
        for at, sound in enumerate(old, start):
            if end - start == len(old) and (at in vowels or not bears(sound.phone)):
                sources.setdefault(at, []).append(sound)
            elif bears(sound.phone) and (heirs := vowels or beside):
                sources.setdefault(heirs[0], []).append(sound)
            elif sound.tone and end > start and not bears(sound.phone):
                sources.setdefault([*vowels, start][0], []).append(sound)
        for at, given in sources.items():
            phone, stress, tone = sounds[at]
            if not tone and any(sound.tone for sound in given):
                tone = joined_tones(s.tone or unmarked * bears(s.phone) for s in given)
            stresses = [s for s in (stress, *(sound.stress for sound in given)) if s is not None]
            sounds[at] = Sound(phone, min(stresses, key=lambda s: s or 3, default=None), tone)

    def _compile(self, rule: str) -> _Rule:
        text, _, unless = f" {rule.removesuffix(_BACKWARDS)} ".partition(" unless ")
        change, _, where = text.partition(" / ")
        sides = regex.split(r" (?:>|->|→) ", f"{change} ")
        if len(sides) != 2 or not all(side.strip() for side in sides):
            raise ValueError("write it as “a > b / before _ after”, with spaces, and 0 for nothing")
        nothing = _NOTHING - self._codes.keys()
        source, goal = ([e for e in _ELEMENT.findall(s) if e not in nothing] for s in sides)
        targets = [self._members(self._split(element).phone) for element in source]
        # An insertion has no target to keep it from falling inside a sound's three characters.
        plain = "".join(map(self._pattern, source)) or r"(?![\x00-\udfff])"
        pattern = f"(?={self._environments(where, plain)})" if where.strip() else ""
        pattern += f"(?!{self._environments(unless, plain)})" if unless.strip() else ""
        pattern += plain
        sets = [number for number, members in enumerate(targets) if len(members) > 1]
        result: list[tuple[Sound, int, dict[str, str]]] = []
        for part in map(self._split, goal):
            members = self._members(part.phone)
            names = {code: name for name, code in self._codes.items()} | {_NO_PHONE: ""}
            if len(members) == 1:
                result.append((part._replace(phone=names[members[0]]), 0, {}))
            elif alike := [number for number in sets if len(targets[number]) == len(members)]:
                pairs = zip(targets[alike[0]], members, strict=True)
                result.append((part, alike[0], {names[old]: names[new] for old, new in pairs}))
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
        return "".join(signs.get(element) or self._pattern(element) for element in elements)

    def _split(self, element: str) -> Sound:
        """Split the stress digit and the tone from a phone, a class or a set."""
        sound = split_symbol(element, self._codes.keys() | self._classes.keys())
        if sound.tone and not self._phone_set.tone.knows(sound.tone):
            raise ValueError(f"“{sound.tone}” is not among the tones")
        return sound

    def _pattern(self, element: str) -> str:
        phone, stress, tone = self._split(element)
        tones = "."
        if tone:
            code = self._tone_codes.setdefault(tone, chr(_FIRST_TONE + len(self._tone_codes)))
            tones = f"[{code}{_NO_TONE * (tone == self._phone_set.tone.unmarked)}]"
        return f"[{''.join(self._members(phone))}]{'.' if stress is None else stress}{tones}"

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
