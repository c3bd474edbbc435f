"""Short background work of which only the newest request matters."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from voicewright.errors import VoicewrightError

_Result = TypeVar("_Result")


class LatestWorker(QObject):
    """Runs a function on a worker thread, and delivers its result on the GUI thread unless a newer
    request has superseded it. The message of a `VoicewrightError` is emitted as `failed`."""

    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._executor = ThreadPoolExecutor(1)
        self._pending: tuple[Future[Any], Callable[[Any], object]] | None = None
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._poll)

    def request(self, work: Callable[[], _Result], then: Callable[[_Result], object]) -> None:
        self.cancel()
        self._pending = self._executor.submit(work), then
        self._timer.start()

    def cancel(self) -> None:
        self._timer.stop()
        if self._pending is not None:
            self._pending[0].cancel()
        self._pending = None

    def close(self) -> None:
        self.cancel()
        self._executor.shutdown()

    def _poll(self) -> None:
        if self._pending is None or not self._pending[0].done():
            return
        future, then = self._pending
        self.cancel()
        try:
            result = future.result()
        except VoicewrightError as error:
            self.failed.emit(str(error))
        else:
            then(result)
