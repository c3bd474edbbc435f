"""Short background work of which only the newest request matters."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from voicewright.errors import VoicewrightError

_Result = TypeVar("_Result")


class LatestWorker(QObject):
    """Runs a function on a thread and hands its result over on the window's, unless a newer
    request has come since. A user's fault goes to `failed`."""

    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._executor = ThreadPoolExecutor(1)
        self._wanted: tuple[Future[Any], Callable[[Any], object]] | None = None
        self._timer = QTimer(self, interval=5)
        self._timer.timeout.connect(self._poll)

    def request(self, work: Callable[[], _Result], then: Callable[[_Result], object]) -> None:
        self.drop()
        self._wanted = self._executor.submit(work), then
        self._timer.start()

    def drop(self) -> None:
        self._timer.stop()
        if self._wanted is not None:
            self._wanted[0].cancel()
        self._wanted = None

    def close(self) -> None:
        self.drop()
        self._executor.shutdown()

    def _poll(self) -> None:
        if self._wanted is None or not self._wanted[0].done():
            return
        future, then = self._wanted
        self.drop()
        try:
            result = future.result()
        except VoicewrightError as error:
            self.failed.emit(str(error))
        else:
            then(result)
