"""Clients for a Speech Dispatcher module: one on its own pipes, and the real server."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

SYSTEM_PYTHON = "/usr/bin/python3"
_CLIENT = """
import json, queue, sys, time, speechd
client = speechd.SSIPClient("test", address="unix_socket:" + sys.argv[1], autospawn=False)
events = queue.Queue()
# A message's own callback is registered after the server's reply, and can miss its first events.
client._conn.set_callback(lambda _, __, kind, index_mark=None: events.put(index_mark or kind))
speak = client.speak
def until(*kinds):
    seen = [events.get(timeout=120)]
    while seen[-1] not in kinds:
        seen.append(events.get(timeout=120))
    return seen
def show(*values):
    print(json.dumps(values))
try:
    exec(sys.stdin.read())
finally:
    client.close()
"""


@dataclass
class Heard:
    """`marks` has each mark's name and time in the audio. `server_marks` has those of the server,
    at which it can pause."""

    pcm: bytearray = field(default_factory=bytearray)
    sample_rate: int = 16000
    marks: list = field(default_factory=list)
    server_marks: list = field(default_factory=list)
    ending: str = ""
    arrivals: list = field(default_factory=list)

    @property
    def samples(self):
        return np.frombuffer(bytes(self.pcm), "<i2") / 32768

    @property
    def duration_s(self):
        return len(self.pcm) / 2 / self.sample_rate

    @property
    def opening_silence_s(self):
        return int((np.abs(self.samples) >= 0.01).argmax()) / self.sample_rate


class ModuleClient:
    """Plays the server's part. `Heard.arrivals` has each block's delay after the request."""

    def __init__(self, command, **options):
        self.process = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options
        )
        assert self.ask("INIT")[-1].startswith("299 ")
        assert self.ask("AUDIO", "audio_output_method=server")[-1].startswith("203 ")

    @classmethod
    def of_voices(cls, *paths, **options):
        return cls([sys.executable, "-m", "voicewright", "speechd", *paths], **options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def send(self, line):
        self.process.stdin.write(line.encode(errors="surrogatepass") + b"\n")
        self.process.stdin.flush()

    def ask(self, command, block=None):
        self.send(command)
        reply = self._reply()
        if block is not None:
            self.send("\n".join("." * x.startswith(".") + x for x in block.split("\n")) + "\n.")
            reply = self._reply()
        return [line.decode() for line in reply]

    def set(self, **settings):
        block = "\n".join(f"{name}={value}" for name, value in settings.items())
        assert self.ask("SET", block) == ["203 OK SETTINGS RECEIVED"]

    def say(self, text, kind="SPEAK", interrupt=None, after_s=0):
        """Send the command `interrupt` once `after_s` seconds of audio have come."""
        heard, began = Heard(), time.perf_counter()
        assert self.ask(kind, text) == ["200 OK SPEAKING"]
        assert self._reply() == [b"701 BEGIN"]
        while (reply := self._reply())[-1][:3] in {b"700", b"705"}:
            if reply[-1] == b"700 INDEX MARK":
                marks = heard.server_marks if b"__spd_" in reply[0] else heard.marks
                marks.append((reply[0][4:].decode(), heard.duration_s))
                continue
            heard.arrivals.append(time.perf_counter() - began)
            header = dict(line[4:].split(b"=") for line in reply[:-2])
            first, *escaped = reply[-2].removeprefix(b"705-AUDIO\0").split(b"\x7d")
            pcm = first + b"".join(bytes([part[0] ^ 0x20]) + part[1:] for part in escaped)
            assert len(pcm) == 2 * int(header[b"num_samples"])
            heard.pcm += pcm
            heard.sample_rate = int(header[b"sample_rate"])
            if interrupt and heard.duration_s >= after_s:
                self.send(interrupt)
                interrupt, self.interrupted_at = None, time.perf_counter()
        heard.ending = reply[-1].decode()
        return heard

    def _reply(self):
        lines = []
        while not lines or lines[-1][3:4] == b"-":
            line = self.process.stdout.readline()
            assert line, "the module has ended"
            lines.append(line[:-1])
        return lines


def has_server():
    check = [SYSTEM_PYTHON, "-c", "import speechd"]
    programs = (SYSTEM_PYTHON, "/usr/bin/speech-dispatcher")
    return all(map(os.path.exists, programs)) and not subprocess.call(
        check, stderr=subprocess.DEVNULL
    )


def user_folders(home):
    """Return the variables that make `home` the user's, for the installer and the server alike."""
    (home / "run").mkdir(0o700, parents=True, exist_ok=True)
    places = {"DATA_HOME": ".local/share", "CONFIG_HOME": ".config", "RUNTIME_DIR": "run"}
    return {f"XDG_{name}": str(home / place) for name, place in places.items()}


@contextmanager
def server(home):
    """Run the real server for that user. Yield a function that runs a script as its client, with
    Debian's `speechd`, and returns what the script has shown."""
    socket, environment = Path(home, "run", "s"), os.environ | user_folders(home)
    socket.unlink(missing_ok=True)
    # A socket's path may have only about 100 bytes, so it is given from its own folder.
    command = ["speech-dispatcher", "-s", "-t", "0", "-c", "unix_socket", "-S", "./s", "-L", home]
    process = subprocess.Popen(
        command, env=environment, cwd=socket.parent, stderr=subprocess.DEVNULL
    )

    def run_client(script):
        client = [SYSTEM_PYTHON, "-I", "-c", _CLIENT, "./s"]
        done = subprocess.run(
            client,
            input=script.encode(),
            cwd=socket.parent,
            stdout=subprocess.PIPE,
            check=True,
            timeout=300,
        )
        return [json.loads(line) for line in done.stdout.splitlines()]

    try:
        deadline = time.monotonic() + 120
        while not socket.exists():
            assert process.poll() is None and time.monotonic() < deadline, "the server failed"
            time.sleep(0.05)
        yield run_client
    finally:
        process.terminate()
        try:
            process.wait(20)
        finally:
            process.kill()
