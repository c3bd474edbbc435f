"""Take the fonts, the sample recordings and their licences from Debian's packages.

They go into build/assets. Windows has no apt, so copy that folder there from Debian or Ubuntu.
"""

import hashlib
import shutil
import sys
import tempfile
from pathlib import Path

from places import ASSETS, heading, run

_SAMPLE = ("asterisk-core-sounds-en", "asterisk-core-sounds-en-g722")
_SCRIPTS = "Bengali Devanagari Gujarati Gurmukhi Kannada Malayalam Oriya Tamil Telugu".split()
# Plain Noto Sans has all of the IPA.
_FONTS = ("NastaliqUrdu", "NaskhArabic", "Sans", *(f"Sans{script}" for script in _SCRIPTS))
_NOTICES = {
    "The sample recordings": _SAMPLE[1],
    "The Noto fonts": "fonts-noto-core",
    "PortAudio": "libportaudio2",
}


def gather() -> None:
    stamp = ASSETS / "stamp"
    key = hashlib.sha256(Path(__file__).read_bytes()).digest()
    if stamp.exists() and stamp.read_bytes() == key:
        return
    if not shutil.which("apt-get"):
        sys.exit(f"{ASSETS} is missing or old. Run packaging/assets.py on Debian and copy it here.")
    heading("Fetching the fonts and the sample")
    shutil.rmtree(ASSETS, ignore_errors=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o777)  # apt downloads as a user of its own.
        run("apt-get", "download", "-qq", *{*_SAMPLE, *_NOTICES.values(), "base-files"}, cwd=folder)
        for package in list(folder.glob("*.deb")):
            run("dpkg-deb", "--extract", package, folder / "root")
        _copy_assets(folder / "root")
    stamp.write_bytes(key)


def _copy_assets(root: Path) -> None:
    share = root / "usr" / "share"
    sample = [*share.glob("asterisk/sounds/en_US_f_Allison/**/*.g722")]
    sample.append(share / "doc" / _SAMPLE[0] / "core-sounds-en.txt.gz")
    for path in sample:
        _copy(path, f"resources/sample/{path.relative_to(root)}")
    for name in (f"Noto{font}-{weight}.ttf" for font in _FONTS for weight in ("Regular", "Bold")):
        _copy(share / "fonts/truetype/noto" / name, f"resources/fonts/{name}")
    for title, package in _NOTICES.items():
        _copy(share / "doc" / package / "copyright", f"notices/{title}")
    for path in (share / "common-licenses").iterdir():
        if not path.is_symlink():
            _copy(path, f"common-licences/{path.name}")


def _copy(source: Path, name: str) -> None:
    (ASSETS / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, ASSETS / name)


if __name__ == "__main__":
    gather()
