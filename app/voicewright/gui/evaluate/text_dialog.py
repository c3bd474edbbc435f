"""Editing the templates of unpredictable sentences, or what listeners read."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from voicewright.errors import VoicewrightError
from voicewright.gui.shared.widgets import Dialog, MessageLabel, button, column, label, row
from voicewright.gui.shared.writing_systems import reading_font
from voicewright.project.project import Project
from voicewright.workflow.state.settings import save_text_setting


class TextSetting(NamedTuple):
    """`validate` returns sample output for a text, or raises an error that says what is wrong."""

    key: str
    default: str
    validate: Callable[[str], str]


class CheckedTextDialog(Dialog):
    def __init__(
        self, parent: QWidget, project: Project, setting: TextSetting, title: str, advice: str
    ) -> None:
        super().__init__(parent, title)
        self._project, (self._key, default, self._validate) = project, setting
        self.text = QPlainTextEdit(project.setting(self._key) or default, tabChangesFocus=True)
        self.text.setAccessibleName(title)
        self.example, self.problem = MessageLabel(""), MessageLabel()
        for widget in (self.text, self.example):
            widget.setFont(reading_font(project, parent.font()))
        self.save_button = button(self.tr("Save"), self._save, "primary")
        restore = button(
            self.tr("Use the default"), lambda: self.text.setPlainText(default), "quiet"
        )
        buttons = row(restore, None, button(self.tr("Cancel"), self.reject), self.save_button)
        body = (label(advice, wrap=True), (self.text, 1), self.example, self.problem)
        self.setLayout(column(*body, buttons, margin=16))
        self.resize(860, 600)
        self.text.textChanged.connect(self._check)
        self._check()

    def _check(self) -> None:
        example = problem = ""
        try:
            example = self._validate(self.text.toPlainText())
        except VoicewrightError as error:
            problem = str(error)
        self.example.show_message(example)
        self.problem.show_message(problem)
        self.save_button.setEnabled(not problem)

    def _save(self) -> None:
        save_text_setting(self._project, self._key, self.text.toPlainText())
        self.accept()
