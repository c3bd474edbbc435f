"""Installing and removing, with Debian's own server and client."""

import shutil

import pytest

from support.speechd import has_server, server, user_folders
from voicewright.workflow.players import speechd_setup

pytestmark = pytest.mark.skipif(not has_server(), reason="needs speech-dispatcher, python3-speechd")
MODULES = "show(sorted(client.list_output_modules()), client.get_output_module())"
OWN = b'DefaultRate 10\nAddModule "mine" "sd_espeak-ng" "espeak-ng.conf"\nDefaultModule mine\n'


@pytest.fixture
def home(tmp_path, monkeypatch):
    folder = tmp_path / "آواز it's"
    for name, value in user_folders(folder).items():
        monkeypatch.setenv(name, value)
    (folder / ".config" / "speech-dispatcher").mkdir(parents=True)
    return folder


def files(home):
    return {p: p.read_bytes() for p in home.glob(".*/**/*") if p.is_file() and p.name != "cookie"}


def test_an_installed_voice_speaks_beside_the_others(cli, home, old_voice_file, loudspeaker):
    with server(home) as run_client:
        [[others, default]] = run_client(MODULES)
    cli("speechd", "--install", moved := shutil.copy(old_voice_file, home / "voice.zip"))
    moved.unlink()
    script = f"""{MODULES}
client.set_output_module("voicewright")
show(*(voice[1] for voice in client.list_synthesis_voices()))
client.set_rate(70)
client.set_data_mode("ssml")
speak('<speak>One <mark name="a"/>two. Three <mark name="b"/>four.</speak>')
show(*until("end"))
speak('<speak><mark name="a"/>' + 'Please enter it. <mark name="b"/>' * 500 + '</speak>')
until("a")
client.pause()
until("pause")
client.resume()
show(*until("b"))
client.cancel()
until("cancel")
speak("<speak>Again.</speak>")
show(*until("end"))
"""
    with server(home) as run_client:
        modules, languages, spoken, resumed, again = run_client(script)
    assert modules == [sorted([*others, "voicewright"]), default]
    assert (languages, spoken) == (["und"], ["begin", "a", "b", "end"])
    # The sentence in which the pause came is said again.
    assert resumed in (["resume", "b"], ["resume", "a", "b"]) and again == ["begin", "end"]
    cli("speechd", "--remove")
    assert files(home) == {}
    assert "No voice" in cli("speechd", "--remove").out


@pytest.mark.parametrize("whose", ["user's", "system's", "included"])
def test_listed_modules_are_kept(cli, home, old_voice_file, loudspeaker, monkeypatch, whose):
    config, other = home / ".config/speech-dispatcher/speechd.conf", home / "other.conf"
    (config if whose == "user's" else other).write_bytes(OWN)
    if whose == "system's":
        monkeypatch.setattr(speechd_setup, "SYSTEM_CONFIG", other)
    elif whose == "included":
        config.write_text(f'Include "{other}"\n')
    before = files(home)
    for _ in range(2):
        cli("speechd", "--install", old_voice_file)
    assert len(speechd_setup.installed_voices()) == config.read_text().count("sd_voicewright") == 1
    with server(home) as run_client:
        [[modules, default], [rate]] = run_client(f"{MODULES}\nshow(client.get_rate())")
    assert {"mine", "voicewright"} <= set(modules) and (default, int(rate)) == ("mine", 10)
    cli("speechd", "--remove")
    assert files(home) == before


@pytest.mark.parametrize("is_users", [True, False])
def test_the_users_later_lines_are_kept(cli, home, old_voice_file, monkeypatch, is_users):
    config, system = home / ".config/speech-dispatcher/speechd.conf", home / "system.conf"
    (config if is_users else system).write_bytes(OWN.strip())
    monkeypatch.setattr(speechd_setup, "SYSTEM_CONFIG", system)
    cli("speechd", "--install", old_voice_file)
    config.write_bytes(config.read_bytes() + b"DefaultPitch 5\n")
    config.chmod(0o600)
    cli("speechd", "--install", old_voice_file)
    assert config.read_text().count("sd_voicewright") == 1
    cli("speechd", "--remove")
    before = "DefaultModule mine" if is_users else f'Include "{system}"'
    assert config.read_text().splitlines()[-2:] == [before, "DefaultPitch 5"]
    assert config.stat().st_mode & 0o777 == 0o600


def test_a_bad_file_installs_nothing(cli, home, old_voice_file):
    (bad := home / "bad.zip").write_text("no voice")
    assert "bad.zip" in cli("speechd", "--install", old_voice_file, bad, status=1).err
    assert files(home) == {}


def test_a_frozen_program_installs_itself(cli, home, old_voice_file, monkeypatch):
    monkeypatch.setattr("sys.frozen", True, raising=False)
    monkeypatch.setattr("sys.executable", "/opt/my player/voicewright-player")
    cli("speechd", "--install", old_voice_file)
    script = home / ".local/libexec/speech-dispatcher-modules/sd_voicewright"
    assert "exec '/opt/my player/voicewright-player' speechd " in script.read_text()
