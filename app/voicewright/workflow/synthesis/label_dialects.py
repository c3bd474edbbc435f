"""Rewriting our full-context labels into the variant that an imported voice was trained on.

Voices that declare the same label format still differ in separators, word classes and the pause's
name, and a mismatch raises no error. So the dialect is inferred from the voice's tree questions.
"""

import re
from collections.abc import Iterable

from voicewright.language.contexts import label_name
from voicewright.language.pack import Pack

# Festival's word classes, which most English voices were trained with. It has no pronouns.
_WORD_CLASSES = {
    "prep": "in",
    "conj": "cc",
    "modal": "md",
    "poss": "pps",
    "wh": "wp",
    "pron": "content",
}
_PAUSES = ("pau", "sil", "SIL")


class Dialect:
    def __init__(self, patterns: Iterable[str], pack: Pack) -> None:
        questions = " ".join(dict.fromkeys(patterns))
        self._pack = pack
        self._phones = set(re.findall(r"\*[-+^](\w+)[-+=]\*", questions))
        self._rewrites: list[tuple[str, str]] = []
        if re.search(r"\*@[\d?]+=\*", questions):
            self._rewrites.append((r"(/H:\w+=\w+)\^", r"\1@"))
        if re.search(r"\*/I:[\d?]+=\*|\*=[\d?]+/J:\*", questions):
            self._rewrites.append((r"(/I:\w+)_", r"\1="))
        classes = set(re.findall(r"\*/[DEF]:([a-z]+)[_+]\*", questions))
        if not classes & _WORD_CLASSES.keys() and classes & {"in", "cc", "md", "pps", "wp"}:
            self._rewrites += [
                (rf"(/[DEF]:){ours}(?=[_+])", rf"\1{theirs}")
                for ours, theirs in _WORD_CLASSES.items()
            ]
        pause = label_name(pack.pause)
        theirs = next((name for name in (pause, *_PAUSES) if name in self._phones), pause)
        self._rewrites.append((rf"(?<![^-+=^]){pause}(?=[-+=^@])", theirs))

    def translate(self, label: str) -> str:
        for pattern, replacement in self._rewrites:
            label = re.sub(pattern, replacement, label)
        return label

    def unknown_phones(self) -> list[str]:
        """Return the language's phones that appear in none of the voice's questions."""
        return [
            name for name in self._pack.phone_set.phones if label_name(name) not in self._phones
        ]
