"""Recordings to discover sounds in: part of the sample, in an alphabet that hides English."""

import shutil

from support.cipher import hidden
from support.needs import sample_items
from support.speech import write_list
from voicewright.workflow.corpus.importing import ImportRequest, import_recordings

MISMATCHED = "conf-getpin"


def add_recordings(project, place, which):
    """Import some of the sample's sentences. One of them, if chosen, gets a wrong text."""
    sentences = [i for i in sample_items() if 4 <= len(i.text.split()) <= 12]
    (place / "audio").mkdir()
    texts = {}
    for item in [i for i in sentences if i.name == MISMATCHED] + sentences[which]:
        shutil.copy(item.audio, place / "audio" / f"{item.name}{item.audio.suffix}")
        texts[item.name] = hidden(item.text)
    texts[MISMATCHED] = hidden("A zebra walks across our muddy field.")
    write_list(place / "text.txt", texts)
    import_recordings(project, ImportRequest(place / "audio", place / "text.txt"))
