"""Digests of files' content. Projects store them, so they never change."""

import hashlib
from pathlib import Path

from voicewright.errors import from_os
from voicewright.formats.files import open_to_read


def file_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def path_digest(path: Path) -> str:
    """Return the `file_digest` of a file of any size."""
    digest = hashlib.sha256()
    with open_to_read(path) as file:
        try:
            while block := file.read(1 << 20):
                digest.update(block)
        except OSError as error:
            raise from_os(error, path) from error
    return digest.hexdigest()[:32]
