"""Phrases that several pages need, in the user's language."""

from PySide6.QtCore import QCoreApplication, QDateTime, QLocale, Qt

from voicewright.formats.voice_folder import StoredVoice
from voicewright.workflow.runtime.progress import Progress, Step, format_duration


def step_title(step: Step) -> str:
    return QCoreApplication.translate("Step", step.title)


def time_left(progress: Progress) -> str:
    if progress.left_s is None:
        return ""
    # Rounded, since a figure that changes every second looks more precise than it is.
    unit = 5 if progress.left_s < 60 else 30
    rounded = unit * (int(progress.left_s / unit) + 1)
    return QCoreApplication.translate("Progress", "about {} left").format(format_duration(rounded))


def recordings(count: int) -> str:
    if count == 1:
        return QCoreApplication.translate("Count", "1 recording")
    return QCoreApplication.translate("Count", "{} recordings").format(QLocale().toString(count))


def built_when(voice: StoredVoice) -> str:
    moment = QDateTime.fromString(voice.report.created, Qt.DateFormat.ISODate).toLocalTime()
    return QLocale().toString(moment, "d MMM yyyy, HH:mm")
