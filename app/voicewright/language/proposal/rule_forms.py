"""Sound rules as the fields of a form, and back."""

from typing import NamedTuple, Self

import regex

from voicewright.errors import VoicewrightError

NOTHING = "0"
_PART = r"\{[^{}]*\}|\[[^][]*\]|[^\s(){}\[\]_]+"
_PARTS = rf"(?:(?:{_PART})(?: (?:{_PART}))*)"
_RULE = regex.compile(rf"({_PARTS}) > ({_PARTS})(?: / (?:({_PARTS}) )?_(?: ({_PARTS}))?)?")


class RuleForm(NamedTuple):
    """The parts of `target > result / before _ after`, each in the rules' notation."""

    target: str
    result: str
    before: str = ""
    after: str = ""

    @classmethod
    def of_rule(cls, rule: str) -> Self | None:
        """Return None for a rule with more than a form can show."""
        match = _RULE.fullmatch(rule)
        if not match or regex.search(" (or|unless|>|/) ", " ".join(("", *match.groups(""), ""))):
            return None
        return cls(*match.groups(""))

    @property
    def rule(self) -> str:
        if not self.target or not self.result:
            raise VoicewrightError("Say which sound changes, and what it becomes.")
        if self.target == NOTHING and not (self.before or self.after):
            raise VoicewrightError("Say where the sound is added.")
        context = f" / {self.before} _ {self.after}" if self.before or self.after else ""
        return " ".join(f"{self.target} > {self.result}{context}".split())


def named_symbols(rule: str) -> list[str]:
    """Return the symbols that a rule can put into a word."""
    result = regex.split(r" (?:>|->|→) ", rule.partition(" / ")[0])[-1]
    return regex.findall(r"[^\s{},]+", regex.sub(r"\[[^]]*\]", "", result))
