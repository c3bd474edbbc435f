"""The kinds of export, apart from the code that writes them, which needs the engine."""

from enum import StrEnum


class Export(StrEnum):
    TEXTGRIDS = "textgrids"
    LABELS = "labels"
    FULL_LABELS = "full-labels"
    QUESTIONS = "questions"
    DICTIONARY = "dictionary"
    HTSVOICE = "htsvoice"
    HTS_DATA = "hts-data"
    PROMPTS = "prompts"

    @property
    def is_folder(self) -> bool:
        return self in {Export.TEXTGRIDS, Export.LABELS, Export.FULL_LABELS, Export.HTS_DATA}
