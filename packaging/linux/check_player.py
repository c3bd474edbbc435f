"""Install the player's .deb on a clean Debian, and its wheel in a new Python, and use both."""

import os
import shutil
import subprocess
import tempfile
import venv
import zipfile
from functools import partial
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np
import soundfile

from linux.pack import ARCHIVE, DEB
from linux.root import HOME, Root
from places import BUNDLE, NAME, PLAYER_WHEEL, ROOT, heading, megabytes, program_in, run
from trial import Copy, require

_STUDIO = BUNDLE.parents[1] / "linux" / "voicewright"
_VOICE = "voice.zip"
_LARGEST_SHARE = 0.25
_USE_FROM_PYTHON = f"""import voicewright
assert voicewright.Voice.load("{_VOICE}").synthesize("It is 25.").words[-1].text == "five" """


def main() -> None:
    require(os.geteuid() == 0, "only root can make and enter a Debian system.")
    studio_files = (
        path.with_name(path.name.replace(NAME, "voicewright")) for path in (DEB, ARCHIVE)
    )
    pairs = list(zip((DEB, ARCHIVE, BUNDLE), (*studio_files, _STUDIO), strict=True))
    made = all(player.exists() and studio.exists() for player, studio in pairs)
    require(made, "run ./run package and ./run package --player first.")
    heading(f"Installing {DEB.name}")
    root = Root("bookworm")
    shutil.copyfile(DEB, root.path(f"/tmp/{DEB.name}"))
    root.administer("dpkg", "--install", f"/tmp/{DEB.name}")
    require(not [*root.path("/usr/bin").glob("python*")], "the system has Python.")
    _use(Copy(partial(root.as_user, NAME), root.path(HOME)))
    with tempfile.TemporaryDirectory() as name:
        heading(f"Installing {PLAYER_WHEEL.name}")
        folder, environment = Path(name), Path(name, "environment")
        venv.create(environment, with_pip=True)
        empty_mb = megabytes(environment)
        run(program_in(environment, "pip"), "install", "--quiet", "--no-compile", PLAYER_WHEEL)
        print(f"With its libraries, it takes {megabytes(environment) - empty_mb:.0f} MB.")
        _use(Copy.of(program_in(environment, NAME), folder))
        run(program_in(environment, "python"), "-c", _USE_FROM_PYTHON, cwd=folder)
    for player, studio in pairs:
        own_mb, studio_mb = megabytes(player), megabytes(studio)
        print(f"{player.name}: {own_mb:.0f} MB, {own_mb / studio_mb:.0%} of {studio_mb:.0f} MB")
        require(own_mb <= _LARGEST_SHARE * studio_mb, "it is over a quarter of the studio's size.")


def _use(copy: Copy) -> None:
    """Speak with a voice file of the first release, by each of the three commands."""
    with zipfile.ZipFile(ROOT / "tests" / "fixtures" / "format-1.zip") as fixture:
        (copy.folder / _VOICE).write_bytes(fixture.read("exported/voice.zip"))
    speech = []
    for program in (copy, Copy.of(_STUDIO / "voicewright", copy.folder)):
        program.ask("say", _VOICE, "Please enter 25 numbers.", "-o", "said.wav")
        speech.append(soundfile.read(copy.folder / "said.wav")[0])
    # This voice's vocoder filters by FFT in the player, so the samples are close but not equal.
    require(np.corrcoef(*speech)[0, 1] > 0.98, "it does not speak as the studio does.")
    (copy.folder / "book.txt").write_text("Chapter 1\n\nIt was a café.\n", encoding="cp1252")
    report = copy.ask("say", _VOICE, "--document", "book.txt", "-o", "book.opus")
    require("2 paragraphs" in report, f"a document was read as: {report}")
    dialogue = b"INIT\nLIST VOICES\nQUIT\n"
    module = [*copy.command(), "speechd", _VOICE]
    replies = subprocess.check_output(module, input=dialogue, cwd=copy.folder)
    require(b"200 OK VOICE LIST SENT" in replies, f"speechd answered {replies!r}")
    with copy.start(["serve", _VOICE, "--port", "0"], {}, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            address, client = server.stdout.readline().split()[2], build_opener(ProxyHandler({}))
            request = Request(
                f"{address}v1/audio/speech", b'{"input": "Hello", "response_format": "pcm"}'
            )
            require(len(client.open(request).read()) > 1000, "serve gave no speech.")
            require(b"<textarea" in client.open(address).read(), "serve gave no page.")
        finally:
            server.terminate()
    print("It speaks as the studio does, and through speechd and serve.", flush=True)


if __name__ == "__main__":
    main()
