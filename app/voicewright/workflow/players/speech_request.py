"""A request to `/v1/audio/speech`: its fields, its limits, and which voice it means."""

from collections.abc import Mapping
from typing import Literal

import anyio
from pydantic import BaseModel, Field, ValidationError, model_validator
from starlette.exceptions import HTTPException
from starlette.requests import Request

from voicewright.formats.audio_stream import AudioFormat
from voicewright.formats.voice_details import VoiceDetails

LONGEST_INPUT = 4096
# JSON may write a character in 12 bytes.
_MAX_BODY_BYTES, _BODY_TIMEOUT_S = 1 << 16, 10
# Many programs offer only OpenAI's own voices.
_DEFAULT_VOICE_NAMES = {
    "",
    *"default alloy ash ballad cedar coral echo fable marin nova onyx sage shimmer verse".split(),
}


class _VoiceId(BaseModel):
    id: str


class SpeechRequest(BaseModel):
    """`pitch`, in semitones, is our addition. Other fields are ignored."""

    input: str = Field(max_length=LONGEST_INPUT)
    model: str = ""
    voice: str | _VoiceId = ""
    response_format: AudioFormat = AudioFormat.MP3
    stream_format: Literal["audio"] = "audio"
    speed: float = 1.0
    pitch: float = 0.0

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, fields: object) -> object:
        """Some clients send null for each field that their user has not set."""
        if isinstance(fields, dict):
            return {name: value for name, value in fields.items() if value is not None}
        return fields

    def voice_among(self, voices: Mapping[str, VoiceDetails]) -> str:
        """Return the voice that `voice` or else `model` gives by name or language, or the first."""
        voice = self.voice if isinstance(self.voice, str) else self.voice.id
        if voice in voices:
            return voice
        # A whole code wins over its first part, and an earlier voice over a later one.
        codes = [(details.language.casefold(), name) for name, details in voices.items()][::-1]
        known = {code.partition("-")[0]: name for code, name in codes} | dict(codes)
        known |= {name.casefold(): name for name in voices}
        if found := known.get(voice.casefold()):
            return found
        if voice.casefold() in _DEFAULT_VOICE_NAMES or len(voices) == 1:
            return known.get(self.model.casefold(), next(iter(voices)))
        raise HTTPException(400, f"There is no such voice. Choose one of: {', '.join(voices)}.")


async def read_request(request: Request) -> SpeechRequest:
    body = bytearray()
    with anyio.move_on_after(_BODY_TIMEOUT_S) as timeout:
        async for block in request.stream():
            if len(body := body + block) > _MAX_BODY_BYTES:
                problem = f"The request is over {_MAX_BODY_BYTES // 1024} kB. Send less text."
                raise HTTPException(413, problem, {"Connection": "close"})
    if timeout.cancelled_caught:
        problem = f"The request did not arrive within {_BODY_TIMEOUT_S} seconds. Send it again."
        raise HTTPException(408, problem, {"Connection": "close"})
    try:
        asked = SpeechRequest.model_validate_json(body)
    except ValidationError as error:
        fault = error.errors()[0]
        where = f"“{fault['loc'][0]}”" if fault["loc"] else "The request"
        raise HTTPException(400, f"{where} cannot be used. {fault['msg']}.") from error
    if not asked.response_format.is_available:
        raise HTTPException(400, "Only the studio can make AAC. Ask the player for mp3 or opus.")
    return asked
