"""The kinds of export. This is apart from export.py so that listing them imports no backend.

To add one, add a member here (and to `is_folder` if it writes a folder), a case in
`export_project`, and its menu title and default file name in gui/exporting.py.
"""

from enum import StrEnum


class ExportKind(StrEnum):
    TEXTGRIDS = "textgrids"
    EAF = "eaf"
    LABELS = "labels"
    FULL_LABELS = "full-labels"
    QUESTIONS = "questions"
    DICTIONARY = "dictionary"
    HTSVOICE = "htsvoice"
    HTS_DATA = "hts-data"
    PROMPTS = "prompts"
    LJSPEECH = "ljspeech"
    FESTVOX = "festvox"
    MFA = "mfa"
    ALIGNER = "aligner"
    NVDA = "nvda"
    PIPER = "piper"

    @property
    def is_corpus(self) -> bool:
        return self in {ExportKind.LJSPEECH, ExportKind.FESTVOX, ExportKind.MFA}

    @property
    def is_folder(self) -> bool:
        labels = {
            ExportKind.TEXTGRIDS,
            ExportKind.EAF,
            ExportKind.LABELS,
            ExportKind.FULL_LABELS,
            ExportKind.HTS_DATA,
        }
        return self.is_corpus or self in labels or self is ExportKind.PIPER
