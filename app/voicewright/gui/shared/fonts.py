"""The fonts that the installers bring, for systems that lack Nastaliq, Arabic or Indic ones."""

from importlib import resources

from PySide6.QtGui import QFontDatabase


def add_bundled_fonts() -> None:
    """Offer them to this program alone. A checkout or a wheel has none, and uses the system's."""
    folder = resources.files("voicewright_resources") / "fonts"
    for file in sorted(map(str, folder.iterdir())) if folder.is_dir() else ():
        QFontDatabase.addApplicationFont(file)
