"""The rules of docs/architecture.md that import-linter cannot check."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
APP = ROOT / "app" / "voicewright"


def test_every_path_that_the_architecture_names_exists():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = set(re.findall(r"`([\w/]+(?:/|\.py|\.js|\.css|\.toml))`", text))
    packages = (ROOT / name / f"voicewright_{name}" for name in ("backends", "resources"))
    bases = (ROOT, APP, APP / "workflow", *packages)
    assert len(paths) > 50
    assert {path for path in paths if not any((base / path).exists() for base in bases)} == set()


def test_all_sql_is_in_the_project_package():
    sql = re.compile(r"\bSELECT .+ FROM|INSERT (OR \w+ )?INTO|UPDATE \w+ SET|DELETE FROM|PRAGMA")
    files = (path for path in APP.rglob("*.py") if sql.search(path.read_text(encoding="utf-8")))
    assert {path.relative_to(APP).parts[0] for path in files} == {"project"}


def test_the_window_and_its_pages_import_neither_numba_nor_world(built, tmp_path):
    code = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from voicewright.gui.welcome.user_folders import UserFolders
from voicewright.gui.window import MainWindow

application = QApplication()
window = MainWindow(UserFolders(Path(sys.argv[2]), Path(sys.argv[2])))
window.show()
window.open_project(Path(sys.argv[1]))
pages = len(window.studio.pages)
application.processEvents()
window.close()
print(pages, *sorted({"numba", "pyworld"} & set(sys.modules)))
"""
    command = [sys.executable, "-c", code, built, tmp_path]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "9\n"
