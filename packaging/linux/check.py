"""Install what is in dist/ on a clean Debian, use it as an ordinary user, and print the figures."""

import argparse
import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from linux.pack import ARCHIVE, DEB
from linux.root import HOME, Root
from linux.screen import press, screenshot, virtual_screen, wait_for, window_of
from places import LICENCES, WORK, heading, megabytes, run
from trial import AWKWARD, Copy, require

_INSTALLED = "/opt/voicewright"
_SAMPLE = "Documents/Voicewright/Sample"
_TOOLS = ("python*", "gcc*", "cc", "clang*", "ld")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draft", action="store_true", help="stop the build at the HMM voice")
    parser.add_argument("--suite", default="bookworm", help="the release of Debian")
    options = parser.parse_args()
    require(os.geteuid() == 0, "only root can make and enter a Debian system.")
    require(DEB.exists() and ARCHIVE.exists(), "there are no installers. Run ./run package first.")
    root = Root(options.suite)
    figures = {path.name: f"{megabytes(path):.0f} MB (aim: under 300)" for path in (DEB, ARCHIVE)}
    _install(root)
    figures["Installed"] = f"{megabytes(root.path(_INSTALLED)):.0f} MB"
    with virtual_screen() as display:
        copy = Copy(partial(root.as_user, "voicewright", DISPLAY=display), root.path(HOME))
        figures |= _time_the_window(copy, root.path(_INSTALLED))
        heading("Testing the program from inside")
        copy.test_itself()
        copy.read_languages()
        figures |= _make_a_voice(copy, draft=options.draft)
        _uninstall(root)
        figures |= _check_archive(root, display)
    heading(f"Everything works on Debian {options.suite}. Screenshots are in {WORK}")
    for name, figure in figures.items():
        print(f"{name:42} {figure}")


def _install(root: Root) -> None:
    heading(f"Installing {DEB.name}")
    shutil.copyfile(DEB, root.path(f"/tmp/{DEB.name}"))
    root.administer("apt-get", "update", "-qq")
    apt = ("apt-get", "install", "-y", "--no-install-recommends", "-oDpkg::Use-Pty=0")
    root.administer(*apt, "-oDpkg::Options::=--force-unsafe-io", f"/tmp/{DEB.name}")
    tools = [path for name in _TOOLS for path in root.path("/usr/bin").glob(name)]
    require(not tools, f"the system is not clean, for it has {tools}")
    writable = subprocess.check_output(root.as_user("find", _INSTALLED, "-writable"))
    require(not writable, f"the user can write in {_INSTALLED}")
    licences = root.path(f"{_INSTALLED}/{LICENCES}").read_text(encoding="utf-8")
    require("Allison Smith" in licences, "the sample's credit is missing")
    run("desktop-file-validate", root.path("/usr/share/applications/voicewright.desktop"))


@contextmanager
def _studio(copy: Copy, *arguments: str) -> Iterator[subprocess.Popen[str]]:
    with copy.start(arguments, {}) as process:
        try:
            yield process
        finally:
            process.kill()


def _time_the_window(copy: Copy, installed: Path) -> dict[str, str]:
    heading("Timing the window")
    # The first start then reads the program from the disk, as it does after a restart.
    os.sync()
    for path in filter(Path.is_file, installed.rglob("*")):
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    waits_s, cpu_s = [], []
    for _ in range(4):
        began = time.monotonic()
        with _studio(copy) as process:
            window_of(process, "^Voicewright$")
            waits_s.append(time.monotonic() - began)
            ticks = Path(f"/proc/{process.pid}/stat").read_bytes().split()[13:15]
            cpu_s.append(sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"))
    later_s, later_cpu_s = statistics.median(waits_s[1:]), statistics.median(cpu_s[1:])
    return {
        "Window, first start": f"{waits_s[0]:.2f} s (CPU {cpu_s[0]:.2f} s; target: under 3)",
        "Window, median of the next three": f"{later_s:.2f} s (CPU {later_cpu_s:.2f} s)",
    }


def _make_a_voice(copy: Copy, *, draft: bool) -> dict[str, str]:
    heading("Opening the sample and the manual in the window")
    with _studio(copy) as process:
        press(window_of(process, "^Voicewright$"), "alt+p", "s")
        window = window_of(process, "^Sample.*Voicewright$")
        takes = copy.folder / _SAMPLE / "takes"
        wait_for("The import", lambda: any(takes.glob("*")), every_s=0.5)
        # The job's process holds this lock until it has finished.
        run("flock", takes.parent / ".lock", "true")
        press(window, "F1")
        manual = window_of(process, "^Voicewright Help$")
        screenshot(WORK / "help.png")
        press(manual, "Escape")
        press(window, "ctrl+q")
        require(process.wait(60) == 0, "the studio did not end well")
    heading("Building the sample voice")
    before = os.times()
    print(copy.ask("build", _SAMPLE, *["--draft"] * draft), end="", flush=True)
    after = os.times()
    cpu_s = sum(after[2:4]) - sum(before[2:4])
    recognised = copy.speak(_SAMPLE)
    with _studio(copy, _SAMPLE) as process:
        window_of(process, "^Sample.*Voicewright$")
        screenshot(WORK / "built.png")
    logs = list(copy.folder.rglob("errors.log"))
    require(not logs, f"an unexpected error is in {logs}")
    build = f"{after.elapsed - before.elapsed:.0f} s (CPU {cpu_s:.0f} s)"
    return {
        f"Sample {'draft' if draft else 'voice'} built in": build,
        "A recogniser hears": recognised,
    }


def _uninstall(root: Root) -> None:
    heading("Uninstalling")
    root.administer("dpkg", "--purge", "voicewright")
    require(not root.path(_INSTALLED).exists(), f"{_INSTALLED} was left behind")


def _check_archive(root: Root, display: str) -> dict[str, str]:
    heading(f"Unpacking {ARCHIVE.name}")
    folder = f"/srv/{AWKWARD}/voicewright"
    root.path(folder).parent.mkdir()
    run("tar", "-xf", ARCHIVE, "-C", root.path(folder).parent)
    copy = Copy(partial(root.as_user, f"{folder}/voicewright", DISPLAY=display), root.path(HOME))
    copy.test_itself()
    run(*root.as_user(f"{folder}/add-to-menu"))
    run("desktop-file-validate", copy.folder / ".local/share/applications/voicewright.desktop")
    with _studio(copy, f"{AWKWARD} ur") as process:
        window_of(process, " ur.*Voicewright$")
        screenshot(WORK / "portable.png")
    return {"From the portable copy, it hears": copy.speak(_SAMPLE)}


if __name__ == "__main__":
    main()
