"""What a pack does with a sign that is no letter: punctuation, a word, or nothing."""

from enum import StrEnum
from typing import Any, NamedTuple

from voicewright.language.normalise import Break, normalise
from voicewright.language.pack import Pack


class SignRole(StrEnum):
    UNREAD = "unread"
    SILENT = "silent"
    PAUSE = "pause"
    SENTENCE = "sentence"
    QUESTION = "question"
    WORDS = "words"
    LETTER = "letter"


class SignUse(NamedTuple):
    role: SignRole
    words: str = ""


_PUNCTUATION = {SignRole.PAUSE: ";", SignRole.SENTENCE: "!", SignRole.QUESTION: "?"}
_OF_BREAK = {
    Break.NONE: SignRole.SILENT,
    Break.PHRASE: SignRole.PAUSE,
    Break.SENTENCE: SignRole.SENTENCE,
    Break.QUESTION: SignRole.QUESTION,
}


def sign_use(sign: str, pack: Pack) -> SignUse:
    if sign in pack.spelling.letters:
        return SignUse(SignRole.LETTER)
    if words := pack.symbols.get(sign):
        return SignUse(SignRole.WORDS, words)
    tokens = normalise(f"xx{sign} xx", pack, is_listed=lambda word: False)
    if any(token.unreadable for token in tokens):
        return SignUse(SignRole.UNREAD)
    return SignUse(_OF_BREAK[tokens[0].after] if tokens else SignRole.SILENT)


def sign_changes(sign: str, use: SignUse) -> dict[str, Any]:
    """Return the pack's keys for this use. That of a letter is in the table of letters."""
    like = _PUNCTUATION.get(use.role)
    words = {SignRole.SILENT: "", SignRole.WORDS: use.words or None}.get(use.role)
    variants = {sign: like if like != sign else None}
    return {"symbols": {sign: words}, "spelling": {"variants": variants}}
