"""An input stream that stays open through a session, and the thread that takes it to disk."""

import errno
import shutil
import threading
import time
from collections import deque
from enum import Enum, auto
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import numpy as np

from voicewright.errors import VoicewrightError
from voicewright.formats.audio import Samples
from voicewright.recording.devices import Input, find_device
from voicewright.recording.playback import portaudio
from voicewright.recording.take_file import TakeFile

BLOCK_S = 0.02
_MEMORY_S = 10
_LATENCY_S = 0.2
# Some systems never say that a device has gone; its sound just stops coming.
_STALL_S = 4
# Nor do all report an overflow. After a wait this long, their buffer is taken to have had one.
_BUFFER_S = 3
_LONGEST_TAKE_S = 600
# A take stops while the database still has room to enter it.
_RESERVE_BYTES = 4_000_000


class Fault(Enum):
    UNPLUGGED = auto()
    OVERFLOW = auto()
    DISK_FULL = auto()
    DISK_FAILED = auto()
    TOO_LONG = auto()


class Ended(NamedTuple):
    """A take whose file is closed. A `fault` is what ended it early."""

    file: TakeFile
    fault: Fault | None


class _Block(NamedTuple):
    samples: Samples
    overflowed: bool


class _Begin(NamedTuple):
    file: TakeFile
    pre_roll_s: float


class _End(NamedTuple):
    post_roll_s: float


class Microphone:
    """Sound and orders share one queue, so an order takes effect at its own place in the sound.

    Each `begin` is answered by one item in `ended`. `is_lost` is set once no more sound will come.
    """

    def __init__(self, wanted: Input) -> None:
        system, device = portaudio(), find_device(wanted)
        if wanted.channel >= device.channels:
            raise VoicewrightError(
                f"“{device.name}” has no channel {wanted.channel + 1}. Choose another channel."
            )
        self.name, self.sample_rate, self._channel = device.name, wanted.sample_rate, wanted.channel
        self.ended: SimpleQueue[Ended] = SimpleQueue()
        self.is_lost, self.heard_s = False, 0.0
        self._queue: SimpleQueue[_Block | _Begin | _End | None] = SimpleQueue()
        self._memory: deque[Samples] = deque(maxlen=round(_MEMORY_S / BLOCK_S))
        self._lock = threading.Lock()
        self._file: TakeFile | None = None
        self._blocks_left = self._blocks_written = 0
        self._received_at = float("inf")
        try:
            self._stream = system.InputStream(
                wanted.sample_rate,
                round(BLOCK_S * wanted.sample_rate),
                device.number,
                # Asked for one channel, some systems mix the first two.
                min(max(wanted.channel + 1, 2), device.channels),
                "float32",
                _LATENCY_S,
                callback=self._receive,
                finished_callback=lambda: self._queue.put(None),
            )
            self._stream.start()
        except system.PortAudioError as error:
            advice = "Check its plug, and close any other program that uses it."
            if wanted.sample_rate != device.sample_rate:
                advice += f" Or choose its own rate, {device.sample_rate} Hz."
            raise VoicewrightError(
                f"“{device.name}” cannot record at {wanted.sample_rate} Hz. {advice} "
                f"(The sound system says: {error.args[0]}.)"
            ) from error
        self._writer = threading.Thread(target=self._drain, name="takes to disk", daemon=True)
        self._writer.start()

    def begin(self, file: TakeFile, pre_roll_s: float) -> None:
        self._queue.put(_Begin(file, pre_roll_s))

    def end(self, post_roll_s: float) -> None:
        self._queue.put(_End(post_roll_s))

    def recent(self, seconds: float) -> Samples:
        with self._lock:
            blocks = list(self._memory)[max(len(self._memory) - round(seconds / BLOCK_S), 0) :]
        return np.concatenate([np.zeros(0, np.float32), *blocks])

    def close(self) -> None:
        """Stop the stream. A take in progress ends with all that has been heard."""
        self.end(0)
        self._stream.close(ignore_errors=True)
        self._queue.put(None)
        self._writer.join()
        while not self._queue.empty():
            if isinstance(order := self._queue.get(), _Begin):
                self._file = order.file
                self._finish(Fault.UNPLUGGED)

    def _receive(self, block: Samples, frames: int, times: object, status: Any) -> None:
        """PortAudio's callback, which must never wait for the disk or a lock."""
        before, self._received_at = self._received_at, time.monotonic()
        overflowed = status.input_overflow or self._received_at - before > _BUFFER_S
        self._queue.put(_Block(block[:, self._channel].copy(), overflowed))

    def _drain(self) -> None:
        waits = 0
        # Counted in short waits, so that a computer's sleep is not taken for a stall.
        while waits < 4 * _STALL_S:
            try:
                item = self._queue.get(timeout=0.25)
            except Empty:
                waits += 1
                continue
            if item is None:
                break
            waits = 0
            try:
                self._handle(item)
            except OSError as error:
                is_full = error.errno in {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
                self._finish(Fault.DISK_FULL if is_full else Fault.DISK_FAILED)
        self._finish(Fault.UNPLUGGED)
        self.is_lost = True

    def _handle(self, item: _Block | _Begin | _End) -> None:
        if isinstance(item, _Begin):
            self._finish(None)
            self._file, self._blocks_left, self._blocks_written = item.file, -1, 0
            item.file.write(self.recent(item.pre_roll_s))
        elif isinstance(item, _End):
            self._blocks_left = round(item.post_roll_s / BLOCK_S)
        else:
            with self._lock:
                self._memory.append(item.samples)
                self.heard_s += BLOCK_S
            if self._file is not None:
                self._write(self._file, item)
        if self._blocks_left == 0:
            self._finish(None)

    def _write(self, file: TakeFile, block: _Block) -> None:
        if block.overflowed:
            self._finish(Fault.OVERFLOW)
            return
        file.write(block.samples)
        self._blocks_left -= 1
        self._blocks_written += 1
        if self._blocks_written * BLOCK_S >= _LONGEST_TAKE_S:
            self._finish(Fault.TOO_LONG)
        elif self._blocks_written % 25 == 0 and _is_nearly_full(file):
            self._finish(Fault.DISK_FULL)

    def _finish(self, fault: Fault | None) -> None:
        if (file := self._file) is not None:
            self._file = None
            file.close()
            self.ended.put(Ended(file, fault))


def _is_nearly_full(file: TakeFile) -> bool:
    usage = shutil.disk_usage(file.path.parent)
    # Some network drives report no size at all.
    return usage.total > 0 and usage.free < _RESERVE_BYTES
