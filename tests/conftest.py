import os
import shutil
from functools import partial
from types import SimpleNamespace

import pytest

from support.sound import sound_server
from support.speech import copy_sample
from voicewright.cli.main import run
from voicewright.project.project import Project
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings
from voicewright.workflow.state.backend_choice import BackendChoice, choose_backends
from voicewright.workflow.state.front_end import front_end_of
from voicewright.workflow.training.build import build_voice
from voicewright_backends.neural.trainer import NeuralTrainer

if not os.environ.get("DISPLAY"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In parallel, a file's tests stay together for its fixtures. So do all that open a window,
    since only one window can have the keyboard."""
    for item in items:
        group = "gui" if item.path.parent.name == "gui" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session", autouse=True)
def _sound_server():
    with sound_server() as running:
        yield running


@pytest.fixture(scope="session", autouse=True)
def _voice_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VOICEWRIGHT_VOICE_CACHE", str(tmp_path_factory.mktemp("voice-cache")))
        yield


@pytest.fixture
def loudspeaker(_sound_server):
    if not _sound_server:
        pytest.skip("needs pulseaudio and pulseaudio-utils")


@pytest.fixture
def cli(capsys):
    """Run the program's arguments in this process, and expect an exit status."""

    def call(*arguments, status=0):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert code == status, printed.out + printed.err
        return SimpleNamespace(out=printed.out, err=printed.err)

    return call


@pytest.fixture(scope="session")
def english_folder(tmp_path_factory):
    """An empty English project whose letter-to-sound is trained. Copy it to change it."""
    with Project.create(tmp_path_factory.mktemp("english"), "en") as project:
        assert front_end_of(project).pronouncer.letter_to_sound.graphones
        return project.folder


@pytest.fixture(scope="session")
def english(english_folder):
    with Project(english_folder) as project:
        return front_end_of(project)


@pytest.fixture
def empty(english_folder, tmp_path):
    """The folder of a new English project, under an awkward name."""
    return shutil.copytree(english_folder, tmp_path / "میری آواز = é")


@pytest.fixture(scope="session")
def built_folder(english_folder, tmp_path_factory):
    """A project with a draft from half of the sample, and no network. Copy it to change it."""
    place = tmp_path_factory.mktemp("built")
    copy_sample(place, every=2)
    with Project(shutil.copytree(english_folder, place / "project")) as project:
        import_recordings(project, ImportRequest(place / "audio", place / "text.txt"))
        choose_backends(project, BackendChoice(network=False))
        build_voice(project)
        return project.folder


@pytest.fixture
def built(built_folder, tmp_path):
    return shutil.copytree(built_folder, tmp_path / "moved project")


@pytest.fixture(scope="session")
def hybrid_folder(built_folder, tmp_path_factory):
    """The same project with a briefly trained network, and voice-3 hybrid. Copy it to change it."""
    folder = shutil.copytree(built_folder, tmp_path_factory.mktemp("hybrid") / "project")
    with Project(folder) as project, pytest.MonkeyPatch.context() as patch:
        brief = partial(NeuralTrainer, max_epochs=8)
        patch.setattr("voicewright.workflow.training.neural.NeuralTrainer", brief)
        choose_backends(project, BackendChoice(network=True))
        build_voice(project)
    return folder


@pytest.fixture
def hybrid(hybrid_folder, tmp_path):
    return shutil.copytree(hybrid_folder, tmp_path / "hybrid project")
