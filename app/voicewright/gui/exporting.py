"""Asking where an export goes, and running it."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from voicewright.workflow.export.kinds import ExportKind

if TYPE_CHECKING:
    from voicewright.gui.shared.session import Session

_FILE_NAMES = {
    ExportKind.QUESTIONS: "questions.hed",
    ExportKind.DICTIONARY: "dictionary.txt",
    ExportKind.HTSVOICE: "voice.htsvoice",
    ExportKind.PROMPTS: "prompts.txt",
    ExportKind.ALIGNER: "models.aligner",
}
# These need the voice's details, which the Share page asks for.
_SHARED = {ExportKind.NVDA, ExportKind.PIPER}


def export_titles() -> dict[ExportKind, str]:
    return {
        ExportKind.TEXTGRIDS: QCoreApplication.translate("Export", "Praat &TextGrids…"),
        ExportKind.EAF: QCoreApplication.translate("Export", "&ELAN files…"),
        ExportKind.LABELS: QCoreApplication.translate("Export", "HTK &labels…"),
        ExportKind.FULL_LABELS: QCoreApplication.translate("Export", "&Full-context labels…"),
        ExportKind.QUESTIONS: QCoreApplication.translate("Export", "&Question set…"),
        ExportKind.DICTIONARY: QCoreApplication.translate("Export", "&Dictionary…"),
        ExportKind.PROMPTS: QCoreApplication.translate("Export", "&Prompts…"),
        ExportKind.LJSPEECH: QCoreApplication.translate("Export", "Corpus for Piper (L&JSpeech)…"),
        ExportKind.FESTVOX: QCoreApplication.translate("Export", "Corpus for Festvo&x…"),
        ExportKind.MFA: QCoreApplication.translate("Export", "Corpus for the &Montreal aligner…"),
        ExportKind.ALIGNER: QCoreApplication.translate(
            "Export", "&Aligner's models, for another project…"
        ),
        ExportKind.HTSVOICE: QCoreApplication.translate("Export", "&Voice for hts_engine…"),
        ExportKind.NVDA: QCoreApplication.translate("Export", "Voice for &NVDA…"),
        ExportKind.PIPER: QCoreApplication.translate("Export", "Voice for P&iper and Android…"),
        ExportKind.HTS_DATA: QCoreApplication.translate("Export", "Data for &HTK and HTS scripts…"),
    }


def ask_and_export(parent: QWidget, session: "Session", what: ExportKind) -> None:
    from voicewright.workflow.tasks.export import export_task

    if what in _SHARED:
        session.go_to("share", what.value)
        return
    caption = export_titles()[what].replace("&", "").rstrip("…")
    if what.is_folder:
        chosen = QFileDialog.getExistingDirectory(parent, caption, str(session.folder.parent))
    else:
        suggested = session.folder.parent / _FILE_NAMES[what]
        chosen, _ = QFileDialog.getSaveFileName(parent, caption, str(suggested))

    def report(warnings: list[str]) -> None:
        done = QCoreApplication.translate("Export", "Exported to {}.").format(chosen)
        session.notify_outcome([done, *warnings[:2]], warnings)

    if chosen:
        title = QCoreApplication.translate("Export", "Exporting")
        session.jobs.start(title, export_task, session.folder, what, Path(chosen), then=report)
