from dataclasses import replace

import pytest

from support.format_1 import unpacked
from voicewright.formats.voice_details import VoiceDetails
from voicewright.project.project import Project
from voicewright.workflow.voices.archive import export_voice


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("released"), "exported")


@pytest.fixture(scope="session")
def old_voice_file(released):
    """A voice file of the first release, which has no details and no spoken names."""
    return released / "voice.zip"


@pytest.fixture(scope="session")
def english_file(built_folder, released):
    with Project(built_folder) as project:
        export_voice(project.voices.find(None), released / "en.zip")
    return released / "en.zip"


@pytest.fixture(scope="session")
def swahili_file(released):
    """The first release's voice with discovered sounds, under another language's details."""
    details, path = VoiceDetails(name='Sauti "ya" %(x)s <b>', language="sw-KE"), released / "sw.zip"
    with Project(released.with_name("discovered")) as project:
        export_voice(replace(project.voices.find(None), details=details), path)
    return path
