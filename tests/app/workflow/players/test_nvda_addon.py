"""The exported driver with the real player as its child. NVDA's own modules are stand-ins."""

import ast
import importlib
import runpy
import sys
import sysconfig
import zipfile
from types import SimpleNamespace

import pytest
from configobj import ConfigObj

from support import nvda
from support.speechd import ModuleClient
from voicewright.workflow.players.nvda_addon import write_nvda_addon


@pytest.fixture
def addon(old_voice_file, tmp_path, monkeypatch):
    write_nvda_addon(old_voice_file, path := tmp_path / "a.nvda-addon")
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder := tmp_path / "add-ons é")
    events, modules = nvda.modules()
    for name, module in modules.items():
        monkeypatch.setitem(sys.modules, name, module)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    [package] = (folder / "synthDrivers").iterdir()
    driver = importlib.import_module(f"synthDrivers.{package.name}").SynthDriver
    yield SimpleNamespace(
        folder=folder, package=package, driver=driver, events=events, modules=modules,
        commands=modules["speech"].commands,
    )  # fmt: skip
    for name in [name for name in sys.modules if name.startswith("synthDrivers")]:
        del sys.modules[name]


def test_the_driver_speaks_cancels_and_outlives_its_player(addon, old_voice_file):
    commands, index = addon.commands, addon.commands.IndexCommand
    assert addon.driver.check() and addon.driver.name == addon.package.name
    synth = addon.driver()
    output = synth._output

    def speak(*sequence):
        output.pcm = b""
        synth.speak(list(sequence))
        return list(iter(lambda: addon.events.get(timeout=120), "done"))

    try:
        assert synth.availableVoices[synth.voice].displayName == "پہلی آواز"
        assert [getattr(synth, setting.id) for setting in synth.supportedSettings][1:] == [
            50,
            50,
            100,
        ]
        with ModuleClient.of_voices(old_voice_file) as module:
            plain = module.say("a &lt;mark&gt;\n.\nb")
            module.set(rate=50, pitch=60, spelling_mode="on")
            spelled = module.say("AB")
        speak("a <mark>\n.\nb")
        assert (output.pcm, output.rate) == (plain.pcm, plain.sample_rate)
        synth.rate = 75
        speak(
            commands.PitchCommand(30),
            commands.CharacterModeCommand(True),
            "AB",
            commands.PitchCommand(),
        )
        assert output.pcm == spelled.pcm
        assert speak(index(1), "One۔ two", index(2), commands.BreakCommand(900), index(3)) == [
            1,
            2,
            3,
        ]
        assert output.pcm.endswith(bytes(output.rate))

        output.has_room.clear()
        output.is_fed.clear()
        synth.speak(["A long text. " * 5000, index(4)])
        synth.speak(["Next.", index(5)])
        assert output.is_fed.wait(120)
        synth.pause(True)
        assert output.is_paused
        synth.cancel()
        synth.rate = 50
        speak("a <mark>\n.\nb")
        assert output.pcm == plain.pcm and addon.events.empty()

        output.has_room.clear()
        output.is_fed.clear()
        synth.speak(["A long text. " * 5000, index(6)])
        assert output.is_fed.wait(120)
        synth._player._child.kill()
        output.has_room.set()
        assert [addon.events.get(timeout=120) for _ in range(2)] == [6, "done"]
        assert speak("a <mark>\n.\nb") == [] and output.pcm == plain.pcm

        addon.modules["synthDriverHandler"].getSynth = lambda: synth
        (addon.package / "voice.zip").unlink()
        synth._player._child.kill()
        synth._player._child.wait()
        synth.speak(["Lost.", index(7)])
        assert addon.events.get(timeout=120) == f"the synthesiser after {synth.name}"
    finally:
        synth.terminate()
    assert synth._player._child.poll() is not None and not synth._thread.is_alive()


def test_a_damaged_voice_stops_the_driver_from_loading(addon):
    (addon.package / "voice.zip").write_text("damaged")
    with pytest.raises(OSError, match=r"did not start.*voice\.zip"):
        addon.driver()


def test_a_missing_player_is_explained(addon, tmp_path, monkeypatch):
    on_install = runpy.run_path(addon.folder / "installTasks.py")["onInstall"]
    monkeypatch.setenv("PATH", str(tmp_path))
    on_install()
    assert not addon.driver.check() and "Voicewright Player" in addon.events.get_nowait()
    (folder := tmp_path / "Programs" / "Voicewright Player").mkdir(parents=True)
    (folder / "voicewright-player.exe").touch()
    on_install()
    assert addon.driver.check() and addon.events.empty()


def test_the_add_on_imports_only_nvda_and_the_standard_library(addon):
    for path in addon.folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                name = getattr(node, "module", node.names[0].name).split(".")[0]
                assert name in sys.stdlib_module_names | addon.modules.keys()


def test_any_name_makes_a_valid_manifest_and_an_installed_player_is_carried(
    swahili_file, tmp_path, monkeypatch
):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    (folder := tmp_path / "Programs" / "Voicewright Player").mkdir(parents=True)
    for name in ("voicewright-player.exe", "Uninstall Voicewright Player.exe"):
        (folder / name).touch()
    notes = write_nvda_addon(swahili_file, path := tmp_path / "a.nvda-addon")
    assert len(notes) == 1 and "NVDA itself has not run it" in notes[0]
    with zipfile.ZipFile(path) as archive:
        manifest = ConfigObj(archive.open("manifest.ini"), encoding="utf-8").dict()
        carried = [name for name in archive.namelist() if name.startswith("player/")]
        assert b"&lt;b&gt;" in archive.read("doc/en/readme.html")
    assert carried == ["player/voicewright-player.exe"] and manifest["name"].isidentifier()
    assert manifest["summary"] == "Voicewright: Sauti ”ya” % (x)s <b>"
    assert {"author", "version", "minimumNVDAVersion", "lastTestedNVDAVersion"} < manifest.keys()


def test_export_from_a_project(cli, released, tmp_path):
    done = cli("export", released.with_name("project"), "nvda", "-o", tmp_path / "a.nvda-addon")
    assert "Voicewright Player" in done.err
    with zipfile.ZipFile(tmp_path / "a.nvda-addon") as archive:
        [voice] = [name for name in archive.namelist() if name.endswith("voice.zip")]
        cli("say", archive.extract(voice, tmp_path), "Hello.", "-o", tmp_path / "a.wav")
