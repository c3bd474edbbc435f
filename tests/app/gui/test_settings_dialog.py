from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support.window import click, open_dialog, turn_to
from voicewright.gui.build.page import BuildPage
from voicewright.gui.build.settings_dialog import SettingsDialog
from voicewright.workflow.backends.factory import trainer_for
from voicewright.workflow.state.voice_settings import VoiceSettings, voice_settings
from voicewright_backends.contracts import Analysis


def test_settings_chosen_by_keyboard_reach_the_trainer(window, qtbot, built):
    window.open_project(built)
    page, project = turn_to(window, BuildPage), window.studio.session.project

    def opened():
        qtbot.wait(10)
        click(page.backends.settings_button)
        return open_dialog(window, SettingsDialog)

    dialog = opened()
    assert not any(w.isEnabled() for w in (dialog.mixtures, dialog.alpha, dialog.gamma))
    for widget, presses in ((dialog.pitch, 2), (dialog.analysis, 1), (dialog.gamma, 3)):
        for _ in range(presses):
            QTest.keyClick(widget, Qt.Key.Key_Down)
    QTest.keyClick(dialog.sample_rate, Qt.Key.Key_End)
    for box, text in ((dialog.mixtures, "8"), (dialog.alpha, "0.55")):
        box.selectAll()
        QTest.keyClicks(box, text)
    assert "one note" in dialog.advice.text()
    QTest.keyClick(dialog.alpha, Qt.Key.Key_Return)
    trainer = trainer_for(project)
    assert (trainer.deltas, trainer.mixtures) == (True, 8)
    assert trainer.trainer.analysis == Analysis(48000, mgc=True, alpha=0.55, gamma=-1 / 3)

    dialog = opened()
    assert dialog.gamma.currentText() == "−1/3"
    click(dialog.defaults_button)
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert voice_settings(project).mixtures == 8
    dialog = opened()
    click(dialog.defaults_button)
    click(dialog.save_button)
    assert voice_settings(project) == VoiceSettings()
