"""Make this system's installers in dist/. It needs only Python, and installs its own tools."""

import argparse
import hashlib
import sys
import venv

import assets
from places import (
    BUNDLE,
    DIST,
    ENVIRONMENT,
    HERE,
    ON_WINDOWS,
    PROJECT,
    ROOT,
    heading,
    megabytes,
    program_in,
    run,
)

_PYINSTALLER = "pyinstaller~=6.16"
_PYTHON = program_in(ENVIRONMENT, "python")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="compress lightly, for a trial")
    quick = parser.parse_args().quick
    assets.gather()
    _install()
    heading("Freezing the program")
    run(_PYTHON, HERE / "freeze.py")
    heading("Packing it")
    DIST.mkdir(exist_ok=True)
    if ON_WINDOWS:
        from windows.pack import pack
    else:
        from linux.pack import pack
    for path in pack(BUNDLE, quick=quick):
        print(f"{path}: {megabytes(path):.0f} MB")


def _install() -> None:
    """Keep an environment with the program and its needs alone, so that no extra is bundled."""
    wanted = [_PYINSTALLER, *PROJECT["dependencies"]]
    key = hashlib.sha256(repr((wanted, sys.version, ENVIRONMENT)).encode()).digest()
    stamp, pip = ENVIRONMENT / "stamp", (_PYTHON, "-m", "pip", "install", "--quiet")
    if not stamp.exists() or stamp.read_bytes() != key:
        heading("Installing the libraries")
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=not ON_WINDOWS)
        run(*pip, "--no-compile", *wanted)
        stamp.write_bytes(key)
    heading("Installing the program's wheel")
    run(*pip, "--no-deps", "--force-reinstall", ROOT)


if __name__ == "__main__":
    main()
