"""Outside data and programs. A test that lacks one skips, and says which."""

import os
import shutil
from pathlib import Path

import pytest

from voicewright.errors import VoicewrightError
from voicewright.workflow.corpus.sample_project import sample_corpus

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"

posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX permissions, links, signals or shell scripts"
)


def shared_data(name):
    path = SHARED / "data" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/data/{name}")
    return path


def program(name):
    path = shutil.which(name)
    if path is None:
        pytest.skip(f"needs the program {name}")
    return path


def sample_items():
    """Return the sample's recordings, each with a `name`, an `audio` path and a `text`."""
    try:
        return sample_corpus().items
    except VoicewrightError:
        pytest.skip("needs Debian's asterisk-core-sounds-en and asterisk-core-sounds-en-g722")
