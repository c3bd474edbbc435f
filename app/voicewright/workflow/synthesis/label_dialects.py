"""Our full-context labels, as a voice from elsewhere expects them.

Voices that name the same label format still differ, and nothing warns of it, so the dialect is
read from the questions that the voice asks.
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
        asked = " ".join(dict.fromkeys(patterns))
        self._pack = pack
        self._phones = set(re.findall(r"\*[-+^](\w+)[-+=]\*", asked))
        self._rewrites: list[tuple[str, str]] = []
        if re.search(r"\*@[\d?]+=\*", asked):
            self._rewrites.append((r"(/H:\w+=\w+)\^", r"\1@"))
        if re.search(r"\*/I:[\d?]+=\*|\*=[\d?]+/J:\*", asked):
            self._rewrites.append((r"(/I:\w+)_", r"\1="))
        classes = set(re.findall(r"\*/[DEF]:([a-z]+)[_+]\*", asked))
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
        """Return the language's phones that the voice never asks about."""
        return [
            name for name in self._pack.phone_set.phones if label_name(name) not in self._phones
        ]
