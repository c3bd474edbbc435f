"""Speech Dispatcher's module protocol. The NVDA add-on speaks it too.

One thread answers commands and another synthesises, so a stop never waits for the synthesis.
"""

import queue
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import redirect_stdout, suppress
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import regex

from voicewright.errors import VoicewrightError
from voicewright.formats.voice_details import one_line
from voicewright.language.screen_text import Punctuation
from voicewright.workflow.players.messages import Key, Part, Style, Text, parse_ssml
from voicewright.workflow.players.screen_engine import Audio, ScreenEngine, log_error
from voicewright.workflow.players.speechd_bookmark import Bookmark, Place
from voicewright.workflow.synthesis.speech import SPEEDS
from voicewright.workflow.synthesis.voice_file import open_voice_file
from voicewright_backends.signal.mlsa import MAY_USE_NUMBA

_BLOCK_BYTES = 4096
_QUARTER_SECOND = Audio(bytes(8000), 16_000)
_PITCH_RANGE_SEMITONES = 8
_KEY = regex.compile(r"[^_]+|(?<![^_])_$")


def run_module(paths: Sequence[Path]) -> None:
    """Serve standard input and output. A voice that fails to open is left out, unless all do."""
    MAY_USE_NUMBA.set(False)
    voices, errors = [], []
    for path in paths:
        try:
            voices.append(open_voice_file(path))
        except VoicewrightError as error:
            errors.append(error)
    for error_shown in errors[not voices :]:
        print(f"Error: {error_shown}", file=sys.stderr)
    if not voices:
        raise errors[0]
    module = Module(ScreenEngine(voices), sys.stdin.buffer, sys.stdout.buffer)
    with redirect_stdout(sys.stderr):
        module.run()


@dataclass
class _Message:
    parts: Iterable[Part]
    style: Style
    bookmark: Bookmark


class Module:
    def __init__(self, engine: ScreenEngine, commands: BinaryIO, replies: BinaryIO) -> None:
        self._engine, self._replies = engine, replies
        self._lines = (line.decode(errors="replace").removesuffix("\n") for line in commands)
        self._settings: dict[str, str] = {}
        self._messages = queue.SimpleQueue[_Message | None]()
        # Guards the replies, and the message that may still send events.
        self._output = threading.Condition()
        self._current: _Message | None = None
        self._bookmark = Bookmark()
        self._paused: Place | None = None

    def run(self) -> None:
        speaker = threading.Thread(
            target=copy_context().run, args=[self._speak_messages], daemon=True
        )
        speaker.start()
        for line in self._lines:
            if line.strip() == "QUIT":
                self._wait_for_end()
                self._send("210 OK QUIT\n")
                break
            self._obey(line.strip())
        self._messages.put(None)
        speaker.join()

    def _obey(self, command: str) -> None:
        match command.split():
            case ["INIT"]:
                self._send("299-Voicewright is ready.\n299 OK LOADED SUCCESSFULLY\n")
            case ["AUDIO"]:
                method = self._read_settings("207 OK RECEIVING AUDIO").get("audio_output_method")
                refusal = "300-Speech Dispatcher 0.11 or later is needed.\n300 MODULE ERROR\n"
                self._send("203 OK AUDIO INITIALIZED\n" if method == "server" else refusal)
            case ["LOGLEVEL"]:
                self._read_settings("207 OK RECEIVING LOGLEVEL")
                self._send("203 OK LOGLEVEL SET\n")
            case ["SET"]:
                self._settings |= self._read_settings("203 OK RECEIVING")
                self._send("203 OK SETTINGS RECEIVED\n")
            case ["LIST", "VOICES", *wanted]:
                self._list_voices("".join(wanted[:1]))
            case ["SPEAK" | "CHAR" | "KEY" | "SOUND_ICON" as kind]:
                self._receive(kind)
            case ["STOP"]:
                self._end(self._current, "703 STOP\n")
            case ["PAUSE"]:
                self._pause()
            case ["DEBUG", "ON" | "OFF" as state, *_]:
                self._send(f"200 OK DEBUGGING {state}\n")
            case _:
                self._send("300 ERR UNKNOWN COMMAND\n")

    def _pause(self) -> None:
        with self._output:
            # The server may still be playing a message that has been sent whole.
            self._paused = self._bookmark.place()
            if self._current:
                # With nothing to play first, the server can pass the mark before it has noted the
                # pause. It then waits for another, and never speaks again.
                self._send(b"".join(_blocks(_QUARTER_SECOND)))
                self._end(self._current, _mark(self._bookmark.server_mark) + "704 PAUSE\n")

    def _read_block(self) -> Iterator[str]:
        for line in self._lines:
            if line == ".":
                return
            yield line.removeprefix(".")

    def _read_settings(self, reply: str) -> dict[str, str]:
        self._send(f"{reply} SETTINGS\n")
        return dict(line.partition("=")[::2] for line in self._read_block())

    def _list_voices(self, language: str) -> None:
        rows = [
            f"200-{name}\t{stored.details.language}\tnone\n"
            for name, stored in self._engine.voices.items()
            if language.lower() in {"", (own := stored.details.language.lower()), own.split("-")[0]}
        ]
        self._send(
            "".join(rows) + ("200 OK VOICE LIST SENT\n" if rows else "304 CANT LIST VOICES\n")
        )

    def _receive(self, kind: str) -> None:
        self._wait_for_end()
        self._send("202 OK RECEIVING MESSAGE\n")
        text, style = "\n".join(self._read_block()), _style(self._settings)
        parts: Iterable[Part]
        self._bookmark = bookmark = Bookmark(text if kind == "SPEAK" else "", self._paused)
        if bookmark.is_resumed:
            self._paused = None
        if kind == "SPEAK":
            parts = parse_ssml(bookmark.ssml, style)
        elif kind == "CHAR" and text != "space":
            parts = [Text(text, replace(style, spelling=True))]
        else:
            parts = [Key(tuple(_KEY.findall(text.replace("kp-", "kp_"))), style)]
        with self._output:
            self._send("200 OK SPEAKING\n701 BEGIN\n")
            self._current = message = _Message(parts, style, bookmark)
        self._messages.put(message)

    def _speak_messages(self) -> None:
        while True:
            while self._messages.empty() and self._engine.load_next():
                pass
            if (message := self._messages.get()) is None:
                return
            if message is self._current:
                self._speak(message)

    def _speak(self, message: _Message) -> None:
        bookmark = message.bookmark
        try:
            for event in self._engine.speak(message.parts, message.style):
                for block in [event] if isinstance(event, str) else _blocks(event):
                    with self._output:
                        if message is not self._current:
                            return
                        if isinstance(block, bytes):
                            # The server pauses only on playing one of its own marks.
                            self._send(block + _mark(bookmark.server_mark).encode())
                            bookmark.sent_bytes += len(block)
                        elif bookmark.passes(block):
                            self._send(_mark(block))
                if message is not self._current:
                    return
        except Exception as error:  # noqa: BLE001 (without this thread, every message would hang)
            log_error(error)
        finally:
            self._end(message, "702 END\n")

    def _end(self, message: _Message | None, event: str) -> None:
        with self._output:
            if message and message is self._current:
                self._send(event)
                self._current = None
                self._output.notify_all()

    def _wait_for_end(self) -> None:
        with self._output:
            self._output.wait_for(lambda: self._current is None)

    def _send(self, content: str | bytes) -> None:
        with self._output:
            try:
                self._replies.write(content.encode() if isinstance(content, str) else content)
                self._replies.flush()
            except (OSError, ValueError):  # The screen reader has gone.
                self._current = None
                self._output.notify_all()
                with suppress(OSError):
                    self._replies.close()


def _style(settings: dict[str, str]) -> Style:
    def fraction(name: str, default: int = 0) -> float:
        value = settings.get(name, "")
        return (
            min(max(int(value) if regex.fullmatch(r"-?\d{1,9}", value) else default, -100), 100)
            / 100
        )

    rate, punctuation = fraction("rate"), settings.get("punctuation_mode", "")
    return Style(
        speed=(SPEEDS[1] if rate > 0 else SPEEDS[0]) ** abs(rate),
        pitch=2 ** (fraction("pitch") * _PITCH_RANGE_SEMITONES / 12),
        volume=(fraction("volume", 100) + 1) / 2,
        punctuation=next((p for p in Punctuation if p == punctuation), Punctuation.NONE),
        spelling=settings.get("spelling_mode") == "on",
        capitals={"spell": "word", "icon": "pitch"}.get(settings.get("cap_let_recogn", ""), ""),
        voice=settings.get("synthesis_voice", ""),
        language=settings.get("language", ""),
    )


def _mark(name: str) -> str:
    return f"700-{one_line(name)}\n700 INDEX MARK\n"


def _blocks(audio: Audio) -> Iterator[bytes]:
    for start in range(0, len(audio.pcm), _BLOCK_BYTES):
        pcm = audio.pcm[start : start + _BLOCK_BYTES]
        header = (
            f"705-bits=16\n705-num_channels=1\n705-sample_rate={audio.sample_rate}\n"
            f"705-num_samples={len(pcm) // 2}\n705-big_endian=0\n705-AUDIO\0"
        )
        escaped = pcm.replace(b"\x7d", b"\x7d\x5d").replace(b"\n", b"\x7d\x2a")
        yield header.encode() + escaped + b"\n705 AUDIO\n"
