"""The real HTK, HTS and hts_engine where they are found, and reading what hts_engine writes."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from support.needs import program
from voicewright.project.project import Project
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings
from voicewright.workflow.export.export import export_project
from voicewright.workflow.export.kinds import ExportKind
from voicewright_backends.contracts import Workspace
from voicewright_backends.toolkit.finding import PRODUCTS, MissingToolkitError, find

_VOICES = Path("/usr/share/festival/voices")
# Each of these means something to HTK, to a shell or to a file system.
AWKWARD = {
    "p": "<", "t": "$", "k": "*", "n": "^", "z": "S", "iy": "3a", "l": "ل", "r": "ɹ", "eh": "?",
    "m": "a-b+c", "d": "\\", "ih": "i'", "f": "/", "ey": "e:", "w": "~w",
}  # fmt: skip


def toolkit(kind):
    try:
        return find(kind)
    except MissingToolkitError:
        pytest.skip(
            f"needs {PRODUCTS[kind].title}: set {PRODUCTS[kind].variables[0]} to its folder"
        )


def keep_settings_in(monkeypatch, folder):
    for name in ("XDG_CONFIG_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(folder))


def hide_toolkits(monkeypatch, folder):
    """Be a user who has named no toolkit and has none on PATH. `folder` takes the settings."""
    keep_settings_in(monkeypatch, folder)
    for name in ("HTK_BIN", "HTS_BIN", "PATH"):
        monkeypatch.setenv(name, "")


def debian_voice():
    path = next(_VOICES.glob("us/*/hts/cmu_us_slt_arctic_hts.htsvoice"), None)
    if path is None:
        pytest.skip("needs Debian's festvox-us-slt-hts")
    return path


@contextmanager
def workspace(folder, progress=lambda stage, done: None):
    with ThreadPoolExecutor(2) as executor:
        yield Workspace(executor, folder, progress)


def engine_output(content, labels, folder):
    """Return hts_engine's end times in seconds, flat spectrum, log F0 and samples for a voice."""
    (folder / "v").write_bytes(content)
    (folder / "lab").write_text("".join(f"0 0 {label}\n" for label in labels), encoding="utf-8")
    options = "-m v -od ends -om spectrum -of pitch -or raw -g -6 lab".split()
    subprocess.run([program("hts_engine"), *options], cwd=folder, check=True)
    ends_s = [int(line.split()[1]) / 1e7 for line in (folder / "ends").read_text().splitlines()]
    spectrum, log_f0 = (np.fromfile(folder / name, "f4") for name in ("spectrum", "pitch"))
    samples = np.fromfile(folder / "raw", "i2") / 32768 * 10 ** (6 / 20)
    return ends_s, spectrum, np.where(log_f0 < -1e9, np.nan, log_f0), samples


def awkward_project(built_folder, folder, *, every=5):
    """Make a project of some sample recordings, with awkward names for phones, files and folder."""
    with Project(built_folder) as built:
        export_project(built, ExportKind.LABELS, folder / "plain", print)
    (source := folder / "source").mkdir()
    for number, path in enumerate(sorted((folder / "plain").iterdir())[::every]):
        stem = f"{number} آواز = '{path.stem}"
        phones = [line.split()[2] for line in path.read_text(encoding="utf-8").splitlines()]
        (source / f"{stem}.lab").write_text("\n".join(AWKWARD.get(p, p) for p in phones), "utf-8")
        audio = next((built_folder.parent / "audio").glob(f"{path.stem}.*"))
        shutil.copy(audio, source / f"{stem}{audio.suffix}")
    with Project.create(folder / "میری آواز = 2024", "phones") as project:
        import_recordings(project, ImportRequest(source, labels=source))
        return project.folder
