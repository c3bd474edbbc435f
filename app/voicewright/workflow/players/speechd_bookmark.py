"""Where a message of Speech Dispatcher resumes after a pause.

The server puts a numbered mark after each `.`, `?` and `!`. On resuming, it sends the text after
the last one that it played, as a new message. It marks no other script's sentences, so the module
counts those itself, and leaves out the ones that were heard when the same text comes again.
"""

from typing import NamedTuple

import regex

_SERVER_MARK, _OWN_MARK = "__spd_", "__sentence_"
# The server takes a negative number for the start of the text.
_START_MARK = f"{_SERVER_MARK}-1"
_TAG_OR_END = regex.compile(r"<[^<>]*>|(?![.?!])\p{Sentence_Terminal}++(?=\s)")
_SERVER_TAGS = regex.compile(rf'<mark name="{_SERVER_MARK}\d+"/>|</?speak\b[^<>]*>')
_ALL_BUT_STYLES = regex.compile(r"(<(?!mark|break)[^<>]*>)|<[^<>]*>|[^<]+")
# So much of what was sent may be unheard: the pipe holds 64 KiB, and the server 10,000 samples.
_BUFFERED_BYTES = 104_000


class Place(NamedTuple):
    """The text that the server will send again, and how many of its sentences were heard."""

    text: str
    heard: int


class Bookmark:
    """Follows one message as it is sent. `ssml` is what to speak of it."""

    def __init__(self, received: str = "", paused: Place | None = None) -> None:
        self.server_mark, self.sent_bytes = _START_MARK, 0
        self._passed = [(0, _START_MARK, 0)]
        # Resuming plain text from its start, the server takes its own <speak> for a part of it.
        before, found, after = _bare(received).rpartition(paused.text if paused else "\0")
        self.is_resumed = bool(found) and not after and len(before) <= 40 * before.count("speak")
        self._received = received.replace(before, "", 1) if self.is_resumed else received
        self.ssml = _with_sentence_marks(self._received)
        if paused and paused.heard and self.is_resumed:
            heard, mark, rest = self.ssml.partition(_tag(f"{_OWN_MARK}{paused.heard}"))
            self.ssml = _ALL_BUT_STYLES.sub(r"\1", heard) + mark + rest if mark else heard

    def passes(self, mark: str) -> bool:
        """Note that the speech has reached a mark. Return whether the server should be told."""
        if mark.startswith(_SERVER_MARK):
            self.server_mark = mark
            self._passed.append((self.sent_bytes, mark, 0))
        elif own := regex.fullmatch(rf"{_OWN_MARK}(\d{{1,9}})", mark):
            self._passed.append((self.sent_bytes, self.server_mark, int(own[1])))
            return False
        return True

    def place(self) -> Place | None:
        heard_bytes = max(self.sent_bytes - _BUFFERED_BYTES, 0)
        _, mark, heard = next(p for p in reversed(self._passed) if p[0] <= heard_bytes)
        text = _bare(self._received.split(_tag(mark), 1)[-1])
        return Place(text, heard) if text else None


def _tag(mark: str) -> str:
    return f'<mark name="{mark}"/>'


def _bare(ssml: str) -> str:
    return _SERVER_TAGS.sub("", ssml).strip()


def _with_sentence_marks(ssml: str) -> str:
    """Number the ends of sentences that the server has not marked, from its last mark on."""
    count = 0

    def marked(match: regex.Match[str]) -> str:
        nonlocal count
        if match[0].startswith("<"):
            count = 0 if _SERVER_MARK in match[0] else count
            return match[0]
        count += 1
        return match[0] + _tag(f"{_OWN_MARK}{count}")

    return _TAG_OR_END.sub(marked, ssml)
