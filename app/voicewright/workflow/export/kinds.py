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
    LJSPEECH = "ljspeech"
    FESTVOX = "festvox"
    MFA = "mfa"
    ALIGNER = "aligner"

    @property
    def is_corpus(self) -> bool:
        return self in {Export.LJSPEECH, Export.FESTVOX, Export.MFA}

    @property
    def is_folder(self) -> bool:
        labels = {Export.TEXTGRIDS, Export.LABELS, Export.FULL_LABELS, Export.HTS_DATA}
        return self.is_corpus or self in labels
