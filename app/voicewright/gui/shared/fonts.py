"""The fonts bundled with the installers, for systems that lack Nastaliq, Arabic or Indic ones."""

from importlib import resources

from PySide6.QtGui import QFontDatabase


def add_bundled_fonts() -> None:
    """Register them for this process only. A checkout or a wheel has none to register."""
    folder = resources.files("voicewright_resources") / "fonts"
    for file in sorted(map(str, folder.iterdir())) if folder.is_dir() else ():
        QFontDatabase.addApplicationFont(file)
