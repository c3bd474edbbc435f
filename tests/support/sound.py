"""A real sound path without a sound card: a private PulseAudio server with a null sink."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

SINK = "loudspeaker"


@contextmanager
def sound_server():
    """Make the null sink this process's default output, and its monitor the default input.

    Yield False if PulseAudio is not installed. PortAudio lists devices only once, so this must
    come before the first import of `sounddevice`.
    """
    if not all(map(shutil.which, ("pulseaudio", "parec"))):
        yield False
        return
    with tempfile.TemporaryDirectory() as folder:
        socket = Path(folder, "socket")
        modules = (
            f"module-native-protocol-unix socket={socket} auth-anonymous=1",
            f"module-null-sink sink_name={SINK} rate=48000 channels=1 norewinds=1",
        )
        private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), folder)
        server = subprocess.Popen(
            ["pulseaudio", "-n", "--exit-idle-time=-1", *(f"--load={m}" for m in modules)],
            env=os.environ | private,
            stderr=subprocess.DEVNULL,
        )
        try:
            deadline = time.monotonic() + 20
            while not socket.exists():
                assert server.poll() is None and time.monotonic() < deadline, "PulseAudio failed"
                time.sleep(0.05)
            os.environ["PULSE_SERVER"] = f"unix:{socket}"
            yield True
        finally:
            server.terminate()
            server.wait()


@contextmanager
def overhear(folder):
    """Yield a list that, after the block, holds what the loudspeaker played, at 16 kHz."""
    path, heard = folder / "overheard.raw", []
    options = ["--rate=16000", "--channels=1", "--format=s16le", "--latency-msec=20"]
    with path.open("wb") as file:
        recorder = subprocess.Popen(["parec", "-d", f"{SINK}.monitor", *options], stdout=file)
        try:
            deadline = time.monotonic() + 20
            while not path.stat().st_size:
                assert time.monotonic() < deadline, "parec heard nothing"
                time.sleep(0.02)
            yield heard
            time.sleep(0.3)
        finally:
            recorder.terminate()
            recorder.wait()
    heard.append(np.fromfile(path, "<i2") / 32768)
