"""Audio files as phones, browsers and interrupted recorders write them."""

import io
import random

import av
import numpy as np

# By file name: the container, the codec, and the container's options.
ENCODINGS = {
    "a.m4a": ("ipod", "aac", {}),
    "a.aac": ("adts", "aac", {}),
    "a.webm": ("webm", "libopus", {}),
    "live.webm": ("webm", "libopus", {"live": "1"}),
    "video.mp4": ("mp4", "aac", {}),
    "video.mov": ("mov", "pcm_s16be", {}),
    "a.wma": ("asf", "wmav2", {}),
    "a.mp3": ("mp3", "libmp3lame", {}),
    "headerless.mp3": ("mp3", "libmp3lame", {"write_xing": "0"}),
    "piped.flac": ("flac", "flac", {}),
}


def encoded(samples, rate, name, *, start_s=0.0, bit_rate=64000):
    """Return one channel as the file `name` of `ENCODINGS`. The sound starts at `start_s`."""
    kind, codec, options = ENCODINGS[name]
    file = io.BytesIO()
    with av.open(file, "w", format=kind, container_options=options) as container:
        if name.startswith("video"):
            video = container.add_stream("mpeg4", rate=5, width=32, height=32)
        stream = container.add_stream(codec, rate=rate, layout="mono")
        stream.bit_rate = bit_rate
        if name.startswith("video"):
            picture = av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8), format="rgb24")
            container.mux([*video.encode(picture), *video.encode(None)])
        frame = av.AudioFrame.from_ndarray(np.float32([samples]), format="flt", layout="mono")
        frame.sample_rate, frame.pts = rate, round(start_s * rate)
        container.mux([*stream.encode(frame), *stream.encode(None)])
    content = file.getvalue()
    # A FLAC that was written to a pipe gives its number of samples as zero.
    return content[:22] + bytes(4) + content[26:] if name == "piped.flac" else content


def amr_bytes(frames):
    """Return 20 ms frames of AMR noise at 12.2 kbit/s. The middle half is a pause without data."""
    noise = random.Random(0)
    is_pause = (frames // 4 <= number < 3 * frames // 4 for number in range(frames))
    packets = (b"\x7c" if pause else b"\x3c" + noise.randbytes(31) for pause in is_pause)
    return b"#!AMR\n" + b"".join(packets)


def unfinished_wav(content, stated_bytes=0):
    """Return a WAV whose header was last written when it held `stated_bytes` of samples."""
    start = content.index(b"data") + 8
    sizes = (size.to_bytes(4, "little") for size in (start - 8 + stated_bytes, stated_bytes))
    return content[:4] + next(sizes) + content[8 : start - 4] + next(sizes) + content[start:]
