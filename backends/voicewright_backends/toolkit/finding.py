"""Finding the user's toolkits. HTK's licence forbids redistribution, so none is ever bundled."""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from voicewright_backends.contracts import BackendError

_SUFFIX = ".exe" if sys.platform == "win32" else ""
# Where the programs lie in an installed, a downloaded and a freshly compiled copy.
_SUBFOLDERS = ("", "bin", "bin.win32", "HTKTools")


class ToolkitKind(StrEnum):
    HTK = "htk"
    HTS = "hts"
    ENGINE = "hts_engine"


@dataclass(frozen=True)
class Product:
    """What we know of a toolkit: the `programs` it must have, the environment `variables` that may
    name its folder, and how to get it at `site`."""

    title: str
    purpose: str
    programs: tuple[str, ...]
    variables: tuple[str, ...]
    how_to_get: str
    site: str


PRODUCTS = {
    # HTS is a patched HTK, so it serves as one.
    ToolkitKind.HTK: Product(
        "HTK",
        "It is Cambridge's toolkit for hidden Markov models, and can align the recordings.",
        ("HCopy", "HCompV", "HInit", "HRest", "HERest", "HHEd", "HVite"),
        ("HTK_BIN", "HTS_BIN"),
        "Its licence does not let us include it. Register for version 3.4.1 at",
        "https://htk.eng.cam.ac.uk/",
    ),
    # HSMMAlign is never run, but only its presence tells HTS from HTK.
    ToolkitKind.HTS: Product(
        "HTS",
        "It is Nagoya's extension of HTK for speech synthesis, and can train the voice.",
        ("HCompV", "HInit", "HRest", "HERest", "HHEd", "HSMMAlign"),
        ("HTS_BIN",),
        "Register for HTK first, then get the patch for version 2.3 at",
        "https://hts.sp.nitech.ac.jp/",
    ),
    ToolkitKind.ENGINE: Product(
        "hts_engine",
        "It is the usual player of .htsvoice files, so it sounds a voice as others will hear it.",
        ("hts_engine",),
        ("HTS_BIN",),
        "Install the package htsengine on Debian or Ubuntu, or get it at",
        "https://hts-engine.sourceforge.net/",
    ),
}


class MissingToolkitError(BackendError):
    """`problem` is the message without the directions for getting the toolkit."""

    def __init__(self, kind: ToolkitKind, problem: str) -> None:
        product = PRODUCTS[kind]
        super().__init__(
            f"{problem} {product.how_to_get} {product.site} and then name its folder under "
            "Toolkits on the Build page, with “voicewright toolkits”, or in "
            f"{product.variables[0]}."
        )
        self.problem = problem


@dataclass(frozen=True)
class Toolkit:
    kind: ToolkitKind
    folder: Path

    @property
    def title(self) -> str:
        return PRODUCTS[self.kind].title

    def program(self, name: str) -> Path:
        return self.folder / f"{name}{_SUFFIX}"

    def missing_programs(self) -> list[str]:
        paths = {name: self.program(name) for name in PRODUCTS[self.kind].programs}
        return [name for name, p in paths.items() if not (os.access(p, os.X_OK) and p.is_file())]

    def stamp(self) -> str:
        """Return a fingerprint that changes when a program is replaced."""
        stats = (self.program(name).stat() for name in PRODUCTS[self.kind].programs)
        return f"{self.folder} {[(stat.st_size, stat.st_mtime_ns) for stat in stats]}"


def find(kind: ToolkitKind, chosen: Path | None = None) -> Toolkit:
    """Look in `chosen` alone if it is given, and otherwise in the variables and along PATH.

    All the programs must lie in one folder, since HTK and HTS cannot read each other's models.
    """
    product = PRODUCTS[kind]
    named = [Path(os.environ[name]) for name in product.variables if os.environ.get(name)]
    # A relative entry of PATH could lead into a project that someone else made.
    path = [Path(entry) for entry in os.get_exec_path() if Path(entry).is_absolute()]
    on_path = [] if chosen else [Toolkit(kind, folder) for folder in path]
    for toolkit in (*_candidates(kind, [chosen] if chosen else named), *on_path):
        if not toolkit.missing_programs():
            return toolkit
    own = os.environ.get(product.variables[0]) if kind is not ToolkitKind.ENGINE else None
    if named_folder := chosen or (Path(own) if own else None):
        candidates = _candidates(kind, [named_folder])
        missing = min((toolkit.missing_programs() for toolkit in candidates), key=len)
        is_folder = os.access(named_folder, os.R_OK) and named_folder.is_dir()
        fault = f"lacks {', '.join(missing)}" if is_folder else "is not a folder"
        raise MissingToolkitError(kind, f"{product.title} was not found: {named_folder} {fault}.")
    raise MissingToolkitError(kind, f"{product.title} was not found.")


def _candidates(kind: ToolkitKind, folders: list[Path]) -> Iterator[Toolkit]:
    return (Toolkit(kind, (folder / name).absolute()) for folder in folders for name in _SUBFOLDERS)
