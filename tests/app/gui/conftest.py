import multiprocessing

import pytest

from voicewright.gui.shared.theme import LIGHT, apply_theme
from voicewright.gui.welcome.user_folders import UserFolders
from voicewright.gui.window import MainWindow


@pytest.fixture
def window(qapp, qtbot, tmp_path):
    """The real window on its welcome screen. It must leave no process behind."""
    apply_theme(qapp, LIGHT)
    main = MainWindow(UserFolders(tmp_path / "projects", tmp_path / "settings"))
    with qtbot.waitExposed(main):
        main.show()
    with qtbot.waitActive(main):
        main.activateWindow()
    yield main
    if main.studio:
        main.studio.session.jobs.cancel()
    assert main.close()
    main.deleteLater()
    qtbot.wait(10)
    assert not multiprocessing.active_children()
