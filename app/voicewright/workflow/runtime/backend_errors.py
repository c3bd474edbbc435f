"""Turning a backend's errors into the application's."""

from collections.abc import Iterator
from contextlib import contextmanager

from voicewright.errors import VoicewrightError
from voicewright_backends.contracts import BackendError


@contextmanager
def backend_errors() -> Iterator[None]:
    try:
        yield
    except BackendError as error:
        raise VoicewrightError(str(error)) from error
