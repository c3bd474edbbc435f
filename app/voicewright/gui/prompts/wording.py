"""The names of units and of the parts of a script, in the user's language."""

from PySide6.QtCore import QCoreApplication, QLocale

from voicewright.prompts.units import Unit, UnitKind
from voicewright.workflow.prompts.coverage import CoveragePart


def number(count: int) -> str:
    return QLocale().toString(count)


def unit_name(unit: Unit) -> str:
    return " ".join(unit)


def unit_title(kind: UnitKind) -> str:
    return {
        UnitKind.PHONE: QCoreApplication.translate("Unit", "phones"),
        UnitKind.DIPHONE: QCoreApplication.translate("Unit", "diphones"),
        UnitKind.TRIPHONE: QCoreApplication.translate("Unit", "triphones"),
        UnitKind.SYLLABLE: QCoreApplication.translate("Unit", "syllables"),
        UnitKind.ARABIC: QCoreApplication.translate("Unit", "Arabic syllable diphones"),
    }[kind]


def part_title(part: CoveragePart) -> str:
    return {
        CoveragePart.TEXT: QCoreApplication.translate("Part", "Whole text"),
        CoveragePart.SENTENCES: QCoreApplication.translate("Part", "Real prompts"),
        CoveragePart.NONSENSE: QCoreApplication.translate("Part", "Nonsense"),
        CoveragePart.SCRIPT: QCoreApplication.translate("Part", "Script"),
        CoveragePart.RECORDED: QCoreApplication.translate("Part", "Accepted takes"),
    }[part]
