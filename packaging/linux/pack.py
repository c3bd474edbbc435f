"""Pack the bundle as a .deb and as a portable archive."""

import os
import platform
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from linux.libraries import DEPENDS, RECOMMENDS, oldest_glibc
from places import DIST, HERE, ICONS, LICENCES, PROJECT, VERSION, WORK, megabytes, output, run

DEB = DIST / f"voicewright_{VERSION}_{output('dpkg', '--print-architecture').strip()}.deb"
ARCHIVE = DIST / f"voicewright-{VERSION}-linux-{platform.machine()}.tar.gz"
_DESKTOP_ENTRY = HERE / "linux" / "voicewright.desktop"


def pack(bundle: Path, *, quick: bool) -> list[Path]:
    deb, portable = WORK / "deb", WORK / "portable" / "voicewright"
    _lay_out_deb(bundle, deb)
    shutil.rmtree(portable, ignore_errors=True)
    _link(bundle, portable)
    for path in (_DESKTOP_ENTRY, ICONS / "voicewright.svg", HERE / "linux" / "add-to-menu"):
        shutil.copy(path, portable)
    # Everyone may read it, whatever the maker's umask.
    run("chmod", "-R", "u+w,go=u-w", deb, portable)
    zstd, gzip = (1, 1) if quick else (12, 6)
    tar = ("tar", "-I", f"gzip -{gzip}", "--owner=0", "--group=0")
    commands = (
        ("dpkg-deb", "--root-owner-group", "-Zzstd", f"-z{zstd}", "--build", deb, DEB),
        (*tar, "-cf", ARCHIVE, "-C", portable.parent, portable.name),
    )
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda command: run(*command), commands))
    return [DEB, ARCHIVE]


def _lay_out_deb(bundle: Path, root: Path) -> None:
    shutil.rmtree(root, ignore_errors=True)
    _link(bundle, root / "opt/voicewright")
    icons = root / "usr/share/icons/hicolor"
    for png in ICONS.glob("*.png"):
        _copy(png, icons / f"{png.stem}x{png.stem}/apps/voicewright.png")
    _copy(ICONS / "voicewright.svg", icons / "scalable/apps/voicewright.svg")
    _copy(_DESKTOP_ENTRY, root / "usr/share/applications/voicewright.desktop")
    _copy(bundle / LICENCES, root / "usr/share/doc/voicewright/copyright")
    (root / "usr/bin").mkdir()
    (root / "usr/bin/voicewright").symlink_to("/opt/voicewright/voicewright")
    fields = {
        "Package": "voicewright",
        "Version": VERSION,
        "Architecture": DEB.stem.rpartition("_")[2],
        "Maintainer": "Voicewright",
        "Installed-Size": round(megabytes(root) * 1e6 / 1024),
        "Depends": ", ".join([f"libc6 (>= {oldest_glibc(bundle)})", *DEPENDS]),
        "Recommends": ", ".join(RECOMMENDS),
        "Suggests": "praat, htsengine",
        "Section": "sound",
        "Priority": "optional",
        "Description": f"studio for building synthetic voices\n {PROJECT['description']}.",
    }
    (root / "DEBIAN").mkdir()
    control = "".join(f"{name}: {value}\n" for name, value in fields.items())
    (root / "DEBIAN/control").write_text(control, encoding="utf-8")


def _link(bundle: Path, target: Path) -> None:
    shutil.copytree(bundle, target, symlinks=True, copy_function=os.link)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
