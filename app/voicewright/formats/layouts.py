"""The layouts of other tools' corpora: LJSpeech, Festvox, Common Voice, VCTK and LibriTTS."""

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
_COMMON_VOICE = Layout("validated.tsv", "clips")
_TEXT_FOLDERS = ("txt", "text", "texts", "transcripts", "transcriptions")
# VCTK's p225/p225_001, LibriTTS's 19/198/19_198_000000_000000 and LibriSpeech's 19/198/19-198-0000.
_BY_SPEAKER = re.compile(r"([ps]\d++)/\1_\d{3}(_mic\d)?|(\d++)/(\d++)/\3[_-]\4[_-]\d{4}[\d_]*+")


def audio_folder(source: Path) -> Path:
    """Return a known layout's folder of recordings, since Festvox has other audio beside it."""
    for layout in (LJSPEECH, FESTVOX, _COMMON_VOICE):
        if (source / layout.listing).is_file() and (source / layout.audio).is_dir():
            return source / layout.audio
    return source


def layout_list(folder: Path) -> Path | None:
    """Return the list of texts that a known layout keeps in or next to a folder of audio."""
    names = (LJSPEECH.listing, FESTVOX.listing, Path(FESTVOX.listing).name, _COMMON_VOICE.listing)
    places = (folder, folder.resolve().parent)
    return next(filter(Path.is_file, (place / name for place in places for name in names)), None)


def text_folders(folder: Path) -> list[Path]:
    """Return the folders of texts next to a folder of audio, or next to its parent, as in VCTK."""
    places = folder.resolve().parents[: 2 if re.fullmatch(r"[ps]\d+", folder.name) else 1]
    return [path for place in places for name in _TEXT_FOLDERS if (path := place / name).is_dir()]


def speaker_by_folder(audio: Path) -> str:
    parts = audio.absolute().with_suffix("").parts
    matches = (_BY_SPEAKER.fullmatch("/".join(parts[-depth:])) for depth in (2, 3))
    return next((match[1] or match[3] for match in matches if match), "")


def is_second_microphone(audio: Path) -> bool:
    """VCTK holds each sentence twice."""
    is_second = audio.stem.endswith("_mic2") and bool(speaker_by_folder(audio))
    return is_second and audio.with_stem(f"{audio.stem[:-1]}1").is_file()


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
