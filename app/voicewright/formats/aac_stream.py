"""Encoding AAC, which libsndfile lacks. It needs PyAV, which the player does not have."""

from collections.abc import Iterable, Iterator

import av
import numpy as np

from voicewright.formats.audio import Samples

# A frame's header gives its sample rate as a position in this list.
_RATES = (96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000)
_BITS_PER_SAMPLE, _HEADER_BYTES = 3, 7


def encode_aac(pieces: Iterable[Samples], rate: int) -> Iterator[bytes]:
    """Yield one channel as ADTS frames, which need no container."""
    codec = av.CodecContext.create("aac", "w")
    codec.sample_rate, codec.layout, codec.format = rate, "mono", "fltp"
    codec.bit_rate = _BITS_PER_SAMPLE * rate

    def encoded(frame: av.AudioFrame | None) -> bytes:
        return b"".join(_header(rate, one.size) + bytes(one) for one in codec.encode(frame))

    for piece in filter(len, pieces):
        samples = np.clip(piece, -1, 1).astype(np.float32)[np.newaxis]
        frame = av.AudioFrame.from_ndarray(samples, "fltp", "mono")
        frame.sample_rate = rate
        yield encoded(frame)
    yield encoded(None)


def _header(rate: int, packet_bytes: int) -> bytes:
    """The constant says: AAC-LC, one channel, a variable bit rate and no checksum."""
    fields = 0xFFF14040001FFC | _RATES.index(rate) << 34 | (_HEADER_BYTES + packet_bytes) << 13
    return fields.to_bytes(_HEADER_BYTES)
