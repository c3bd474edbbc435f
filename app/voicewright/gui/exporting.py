"""Asking where an export goes, and running it."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from voicewright.workflow.export.kinds import Export

if TYPE_CHECKING:
    from voicewright.gui.shared.session import Session

_FILE_NAMES = {
    Export.QUESTIONS: "questions.hed",
    Export.DICTIONARY: "dictionary.txt",
    Export.HTSVOICE: "voice.htsvoice",
    Export.PROMPTS: "prompts.txt",
    Export.ALIGNER: "models.aligner",
}


def export_titles() -> dict[Export, str]:
    return {
        Export.TEXTGRIDS: QCoreApplication.translate("Export", "Praat &TextGrids…"),
        Export.LABELS: QCoreApplication.translate("Export", "HTK &labels…"),
        Export.FULL_LABELS: QCoreApplication.translate("Export", "&Full-context labels…"),
        Export.QUESTIONS: QCoreApplication.translate("Export", "&Question set…"),
        Export.DICTIONARY: QCoreApplication.translate("Export", "&Dictionary…"),
        Export.PROMPTS: QCoreApplication.translate("Export", "&Prompts…"),
        Export.LJSPEECH: QCoreApplication.translate("Export", "Corpus for Piper (L&JSpeech)…"),
        Export.FESTVOX: QCoreApplication.translate("Export", "Corpus for Festvo&x…"),
        Export.MFA: QCoreApplication.translate("Export", "Corpus for the &Montreal aligner…"),
        Export.ALIGNER: QCoreApplication.translate(
            "Export", "&Aligner's models, for another project…"
        ),
        Export.HTSVOICE: QCoreApplication.translate("Export", "&Voice for hts_engine…"),
        Export.HTS_DATA: QCoreApplication.translate("Export", "Data for &HTK and HTS scripts…"),
    }


def ask_and_export(parent: QWidget, session: "Session", what: Export) -> None:
    from voicewright.workflow.tasks.export import export_task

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
