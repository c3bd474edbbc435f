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
    with ThreadPoolExecutor() as pool:
        for job in [pool.submit(make, bundle, quick) for make in (_deb, _archive)]:
            job.result()
    return [DEB, ARCHIVE]


def _deb(bundle: Path, quick: bool) -> None:
    root = WORK / "deb"
    _stage(bundle, root, "opt/voicewright")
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
    run("chmod", "-R", "u+w,go=u-w", root)
    run("dpkg-deb", "--root-owner-group", "-Zzstd", f"-z{1 if quick else 12}", "--build", root, DEB)
    shutil.rmtree(root)


def _archive(bundle: Path, quick: bool) -> None:
    root = WORK / "portable"
    folder = _stage(bundle, root, "voicewright")
    for path in (_DESKTOP_ENTRY, ICONS / "voicewright.svg", HERE / "linux" / "add-to-menu"):
        shutil.copy(path, folder)
    owner = ("--owner=0", "--group=0", "--mode=u+w,go=u-w")
    run("tar", "-I", f"gzip -{1 if quick else 6}", *owner, "-cf", ARCHIVE, "-C", root, folder.name)
    shutil.rmtree(root)


def _stage(bundle: Path, root: Path, name: str) -> Path:
    shutil.rmtree(root, ignore_errors=True)
    return shutil.copytree(bundle, root / name, symlinks=True, copy_function=os.link)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
