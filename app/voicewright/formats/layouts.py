"""The layouts of other tools' corpora: LJSpeech, Festvox and the Montreal Forced Aligner."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Layout(NamedTuple):
    """Where a corpus keeps its list of texts and its audio, within its folder."""

    listing: str
    audio: str


LJSPEECH = Layout("metadata.csv", "wavs")
FESTVOX = Layout("etc/txt.done.data", "wav")


def audio_folder(source: Path) -> Path:
    """Return a known layout's folder of recordings, since Festvox has other audio beside it."""
    for layout in (LJSPEECH, FESTVOX):
        if (source / layout.listing).is_file() and (source / layout.audio).is_dir():
            return source / layout.audio
    return source


def layout_list(folder: Path) -> Path | None:
    """Return the list of texts that a known layout keeps in or next to a folder of audio."""
    names = (LJSPEECH.listing, FESTVOX.listing, Path(FESTVOX.listing).name)
    places = (folder, folder.resolve().parent)
    return next(filter(Path.is_file, (place / name for place in places for name in names)), None)


def plain_name(name: str) -> str:
    """Return a name that Festival's Scheme and Festvox's shell scripts read as one word."""
    return re.sub(r"""[\s()'"`;#,&$=\[\]{}]""", "_", name)


def ljspeech_text(rows: Iterable[tuple[str, str, str]]) -> str:
    """Return `name|text|text as spoken` lines."""

    def cell(text: str) -> str:
        # Piper reads the file as CSV, in which a quote that opens a cell swallows the next lines.
        if text.startswith('"'):
            text = re.sub(r'(?<![^\s(\[])"', "“", text).replace('"', "”")
        return text.replace("|", ",")

    return "".join(f"{name}|{cell(text)}|{cell(spoken)}\n" for name, text, spoken in rows)


def festvox_text(rows: Iterable[tuple[str, str]]) -> str:
    escaped = ((name, re.sub(r'(["\\])', r"\\\1", text)) for name, text in rows)
    return "".join(f'( {name} "{text}" )\n' for name, text in escaped)
