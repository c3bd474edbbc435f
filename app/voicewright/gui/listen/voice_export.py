"""Exporting a voice as a zip file, after a warning if it contains recordings."""

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from voicewright.formats.files import safe_stem
from voicewright.formats.voice_folder import StoredVoice
from voicewright.gui.listen.wording import caption_of
from voicewright.gui.shared.notice import report_errors
from voicewright.gui.shared.path_field import ask_save_path
from voicewright.gui.shared.session import Session
from voicewright.workflow.runtime.unfinished import discard_unfinished
from voicewright.workflow.tasks.listen import export_voice_task
from voicewright.workflow.voices.archive import export_voice
from voicewright.workflow.voices.details import with_details
from voicewright.workflow.voices.library import neural_alternative


def ask_and_export_voice(parent: QWidget, session: Session, voice: StoredVoice) -> None:
    if voice.is_hybrid:
        box = RecordingsWarning(parent, voice, neural_alternative(session.project, voice))
        box.finished.connect(lambda: _export(parent, session, box.chosen) if box.chosen else None)
        box.open()
    else:
        _export(parent, session, voice)


class RecordingsWarning(QMessageBox):
    """Offers the hybrid voice, or the `neural` one in its place."""

    def __init__(self, parent: QWidget, hybrid: StoredVoice, neural: StoredVoice | None) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.PlainText)
        self.setWindowTitle(self.tr("Export a voice"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        warning = self.tr(
            "{} contains the speaker's recordings. Anyone who has the file can play them, so share "
            "it only with the speaker's consent."
        ).format(caption_of(hybrid))
        choices = {self.tr("Export with the &recordings"): hybrid}
        if neural:
            advice = self.tr("The neural voice, {}, contains none.").format(caption_of(neural))
            choices[self.tr("Export the &neural voice")] = neural
        else:
            advice = self.tr("A neural voice contains none.")
        self.setText(f"{warning}\n\n{advice}")
        role = QMessageBox.ButtonRole.ActionRole
        self._voices = {self.addButton(title, role): voice for title, voice in choices.items()}
        self.setDefaultButton(self.addButton(QMessageBox.StandardButton.Cancel))

    @property
    def chosen(self) -> StoredVoice | None:
        return next(
            (v for button, v in self._voices.items() if button is self.clickedButton()), None
        )


def _export(parent: QWidget, session: Session, voice: StoredVoice) -> None:
    if voice.is_hybrid and session.jobs.busy:
        wait = QCoreApplication.translate("Export", "Export it when the running job has ended.")
        session.notify(wait, "caution")
        return
    name = f"{safe_stem(voice.title or f'{session.folder.name} {voice.name}')}.zip"
    title = QCoreApplication.translate("Export", "Export a voice")
    kind = QCoreApplication.translate("Export", "Voices")
    if not (path := ask_save_path(parent, title, session.folder.parent / name, kind)):
        return
    saved = QCoreApplication.translate("Export", "Saved {}.").format(path)
    if not voice.is_hybrid:  # It takes a moment, and so can be done during a build.
        with report_errors(session.notify_error):
            export_voice(with_details(session.project, voice), path)
            session.notify(saved)
        return
    once = Qt.ConnectionType.SingleShotConnection
    session.jobs.ended.connect(lambda: discard_unfinished(path), once)
    session.jobs.start(
        QCoreApplication.translate("Export", "Exporting the voice"),
        export_voice_task,
        *(session.folder, voice.name, path),
        then=lambda _: session.notify(saved),
    )
