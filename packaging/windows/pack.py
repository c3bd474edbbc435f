"""Pack a Windows bundle as an installer. NSIS can do so on any system."""

import os
from pathlib import Path

from places import (
    HERE,
    ICONS,
    IS_PLAYER,
    LIBRARY,
    LICENCES,
    NAME,
    SETUP,
    TITLE,
    VERSION,
    megabytes,
    run,
)


def pack(bundle: Path, *, quick: bool) -> list[Path]:
    names = {
        "BUNDLE": bundle,
        "ICON": bundle.parent / ICONS.name / "voicewright.ico",
        "LIBRARY": LIBRARY,
        "LICENCES": LICENCES,
        "PROGRAM": f"{NAME}.exe",
        "SETUP": SETUP,
        "SIZE_KB": round(megabytes(bundle) * 1e6 / 1024),
        "TITLE": TITLE,
        "VERSION": VERSION,
    }
    defined = [f"-D{name}={value}" for name, value in names.items()]
    defined += ["-DQUICK"] * quick + ["-DPLAYER"] * IS_PLAYER
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "/"), "NSIS", "makensis.exe")
    compiler = usual if usual.exists() else "makensis"
    run(compiler, "-V2", "-WX", *defined, HERE / "windows" / "installer.nsi")
    return [SETUP]
