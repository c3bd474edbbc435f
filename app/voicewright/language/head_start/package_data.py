"""Reading the data files of installed libraries without importing their code."""

from importlib import metadata
from pathlib import Path


def package_file(package: str, name: str) -> Path:
    """Importing Epitran would load pandas, which its tables do not need."""
    return Path(str(metadata.distribution(package).locate_file(f"{package}/{name}")))


def licence_text(package: str, name: str) -> str:
    """Return a licence file from a package's metadata."""
    distribution = metadata.distribution(package)
    return distribution.read_text(f"licenses/{name}") or distribution.read_text(name) or ""
