"""Pack a Windows bundle as an installer. NSIS can do so on any system."""

import os
from pathlib import Path

from places import HERE, ICONS, LIBRARY, LICENCES, SETUP, VERSION, megabytes, run


def pack(bundle: Path, *, quick: bool) -> list[Path]:
    names = {
        "BUNDLE": bundle,
        "ICON": bundle.parent / ICONS.name / "voicewright.ico",
        "LIBRARY": LIBRARY,
        "LICENCES": LICENCES,
        "SETUP": SETUP,
        "SIZE_KB": round(megabytes(bundle) * 1e6 / 1024),
        "VERSION": VERSION,
    }
    defined = [f"-D{name}={value}" for name, value in names.items()] + ["-DQUICK"] * quick
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "/"), "NSIS", "makensis.exe")
    compiler = usual if usual.exists() else "makensis"
    run(compiler, "-V2", "-WX", *defined, HERE / "windows" / "installer.nsi")
    return [SETUP]
