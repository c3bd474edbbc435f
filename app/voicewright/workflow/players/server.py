"""The HTTP server: speech by the OpenAI-style `/v1/audio/speech`, and a page to type into."""

import errno
import logging
import socket
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import resources
from itertools import accumulate, chain
from urllib.parse import quote

import anyio
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import Message, Receive, Scope, Send

from voicewright.errors import VoicewrightError
from voicewright.formats.audio_stream import AudioFormat, encode_stream
from voicewright.formats.voice_folder import StoredVoice
from voicewright.workflow.players.server_guard import SameOriginOnly, error_response
from voicewright.workflow.players.speech_request import LONGEST_INPUT, SpeechRequest, read_request
from voicewright.workflow.synthesis.speech import ProsodyControls
from voicewright.workflow.synthesis.synthesiser import Synthesiser
from voicewright_backends.signal.mlsa import MAY_USE_NUMBA

MAX_STREAMS, _MAX_CONNECTIONS = 8, 100
# A client that takes no audio for this long loses its stream.
_STALLED_S = 120
# The interface's raw samples have no header, so their rate is fixed.
_PCM_RATE = 24000
# A proxy may refuse a response whose headers take over 4 kB.
_WARNINGS_BYTES = 3000
_PAGE_FILES = {
    "/": ("server/page.html", "text/html"),
    "/page.js": ("server/page.js", "text/javascript"),
    "/page.css": ("server/page.css", "text/css"),
    "/style.css": ("listening/style.css", "text/css"),
}


@dataclass(frozen=True)
class _ServedVoice:
    stored: StoredVoice
    synthesiser: Synthesiser


class SpeechServer:
    """Loads the voices. `allowed_hosts` are further names by which clients may reach it."""

    def __init__(self, voices: Sequence[StoredVoice], allowed_hosts: Sequence[str] = ()) -> None:
        # An MGC voice then sounds as in the player, and waits for no compiler.
        MAY_USE_NUMBA.set(False)
        self._voices = dict[str, _ServedVoice]()
        for stored in voices:
            name = stored.details.name
            numbered = (f"{name} {number}" for number in range(2, len(voices) + 2))
            name = next(one for one in chain([name], numbered) if one not in self._voices)
            self._voices[name] = voice = _ServedVoice(stored, Synthesiser(stored))
            voice.synthesiser.warm_up()
        self._streams = 0
        # One thread synthesises, and the streams take turns on it.
        self._turns = anyio.CapacityLimiter(1)
        self._app = Starlette(
            routes=[
                Route("/v1/audio/speech", self._speech, methods=["POST"]),
                Route("/v1/audio/voices", self._list_voices),
                Route("/v1/models", self._list_models),
                *(Route(path, _page_file) for path in _PAGE_FILES),
            ],
            middleware=[Middleware(SameOriginOnly, allowed_hosts=allowed_hosts)],
            exception_handlers={HTTPException: _refusal},
        )

    def run(self, listener: socket.socket) -> None:
        """Serve until the process is interrupted. Nothing that is spoken is logged."""
        config = uvicorn.Config(
            self._app,
            http="h11",
            loop="asyncio",
            ws="none",
            lifespan="off",
            log_level="error",
            proxy_headers=False,
            server_header=False,
            limit_concurrency=_MAX_CONNECTIONS,
            timeout_graceful_shutdown=2,
        )
        server = uvicorn.Server(config)
        # Each stream that Ctrl+C cuts short would otherwise print a traceback.
        logging.getLogger("uvicorn.error").addFilter(lambda _: not server.should_exit)
        server.run([listener])

    async def _speech(self, request: Request) -> Response:
        try:
            asked = await read_request(request)
        except ClientDisconnect:
            return Response(status_code=400)
        details = {name: voice.stored.details for name, voice in self._voices.items()}
        voice = self._voices[asked.voice_among(details)]
        if self._streams >= MAX_STREAMS:
            busy = f"The server is speaking {MAX_STREAMS} texts, its limit. Try again shortly."
            raise HTTPException(429, busy, {"Retry-After": "1"})
        self._streams += 1
        try:
            warnings, audio = await anyio.to_thread.run_sync(
                _begin, voice.synthesiser, asked, limiter=self._turns
            )
        except BaseException:
            self._end_stream()
            raise
        headers = {"Voicewright-Warnings": warnings} if warnings else {}
        return _AudioResponse(audio, asked.response_format, headers, self._turns, self._end_stream)

    def _end_stream(self) -> None:
        self._streams -= 1

    async def _list_voices(self, request: Request) -> Response:
        voices = [
            {
                "id": name,
                "name": name,
                "language": voice.stored.details.language,
                "direction": voice.stored.details.direction,
                "credits": voice.stored.details.as_text(),
            }
            for name, voice in self._voices.items()
        ]
        return JSONResponse({"voices": voices, "longest_input": LONGEST_INPUT})

    async def _list_models(self, request: Request) -> Response:
        model = {"object": "model", "created": 0, "owned_by": "voicewright"}
        return JSONResponse({"object": "list", "data": [{"id": n, **model} for n in self._voices]})


class _AudioResponse(StreamingResponse):
    """Makes each piece of audio when the last has been sent, and calls `on_end` however it ends."""

    def __init__(
        self,
        audio: Iterator[bytes],
        kind: AudioFormat,
        headers: dict[str, str],
        turns: anyio.CapacityLimiter,
        on_end: Callable[[], None],
    ) -> None:
        async def pieces() -> AsyncIterator[bytes]:
            make = partial(next, audio, None)
            while (piece := await anyio.to_thread.run_sync(make, limiter=turns)) is not None:
                yield piece

        super().__init__(pieces(), headers=headers, media_type=kind.media_type)
        self._on_end = on_end

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: Message) -> None:
            patience.deadline = anyio.current_time() + _STALLED_S
            await send(message)

        try:
            with anyio.CancelScope() as patience:
                await super().__call__(scope, receive, send_in_time)
        finally:
            self._on_end()


def listen(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        is_taken = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "another program is using it" if is_taken else "it is unknown or not allowed"
        raise VoicewrightError(
            f"The server cannot listen on {host}, port {port}: {cause}. Choose another --port, or "
            "give --host an address of this computer."
        ) from error


def _begin(synthesiser: Synthesiser, asked: SpeechRequest) -> tuple[str, Iterator[bytes]]:
    """Return the warnings and the audio. The first chunk is made now, while an error can still
    be answered with its own status."""
    try:
        prosody = ProsodyControls(asked.speed, asked.pitch)
        chunks = synthesiser.chunks(asked.input, prosody=prosody, streaming=False)
        first = next(chunks)
    except VoicewrightError as error:
        raise HTTPException(400, str(error)) from error
    samples, kind = (chunk.samples for chunk in chain([first], chunks)), asked.response_format
    rate = _PCM_RATE if kind is AudioFormat.PCM else None
    audio = encode_stream(samples, first.sample_rate, kind, output_rate=rate)
    return _as_header(first.warnings), audio


def _as_header(warnings: Sequence[str]) -> str:
    """Return as many whole warnings as fit, percent-encoded, with one to a line."""
    lines = [quote(f"{warning}\n", errors="replace") for warning in warnings]
    count = sum(size <= _WARNINGS_BYTES for size in accumulate(map(len, lines)))
    more = f"Warnings that are not listed: {len(lines) - count}.\n" * (count < len(lines))
    return "".join(lines[:count]) + quote(more)


async def _page_file(request: Request) -> Response:
    name, media_type = _PAGE_FILES[request.scope["path"]]
    content = resources.files("voicewright_resources").joinpath(name).read_bytes()
    return Response(content, media_type=media_type)


async def _refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return error_response(error.status_code, error.detail, error.headers)
