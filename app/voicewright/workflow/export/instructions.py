"""The page of instructions that goes with a shared voice: one HTML file that needs no other."""

import re
import shlex
from collections.abc import Iterator, Sequence
from html import escape
from importlib import resources
from pathlib import Path
from string import Template

from markdown_it import MarkdownIt

from voicewright.formats.voice_folder import StoredVoice
from voicewright.workflow.export.audience import Audience
from voicewright.workflow.runtime.output_files import write_output

_TITLES = {
    Audience.PROGRAM: "A voice for Voicewright and for programs",
    Audience.SPEECHD: "A voice for Orca and Firefox on Linux",
    Audience.NVDA: "A voice for NVDA",
    Audience.PIPER: "A voice for Android, Home Assistant and Piper",
    Audience.WEB: "A voice for a web page or a server",
    Audience.LISTENERS: "A document read aloud",
}
_RECORDINGS = (
    "This voice contains the speaker's own recordings, and anyone who has the file can play them. "
    "Pass it on only as the speaker has agreed."
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
# Characters that some shell acts on even between double quotes.
_ACTIVE = re.compile(r'["$`\\!%“”„\n]')


def write_instructions(audience: Audience, voice: StoredVoice, file: Path) -> Path:
    """Write the page beside `file`, and return its path. The voice must have its details."""
    path = instructions_path(audience, file)
    write_output(path, instructions_page(audience, voice, file.name))
    return path


def instructions_path(audience: Audience, file: Path) -> Path:
    return file.with_name(f"{file.stem}-{audience}-instructions.html")


def instructions_page(
    audience: Audience, voice: StoredVoice, file_name: str, notes: Sequence[str] = ()
) -> str:
    """`notes` say how well a model that is not the studio's reads text."""
    title = escape(f"{voice.details.name}: {_TITLES[audience]}")
    style = _resource("listening", "style.css") + _resource("instructions", "style.css")
    body = "\n".join(_body(audience, voice, file_name, notes))
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n"
        f"<body>\n<main>\n{body}\n</main>\n</body>\n</html>\n"
    )


def _body(
    audience: Audience, voice: StoredVoice, file_name: str, notes: Sequence[str]
) -> Iterator[str]:
    details = voice.details
    yield f"<h1>{_text(details.name)}</h1>"
    yield f'<p class="muted">{_TITLES[audience]}</p>'
    if voice.is_hybrid and audience.gets_whole_voice:
        yield f'<p class="problem">{_RECORDINGS}</p>'
    steps = _resource("instructions", f"{audience}.md")
    steps = steps.replace("${player}", _resource("instructions", "player.md"))
    # Users' text goes in after the Markdown is rendered, so it is never read as markup.
    yield Template(MarkdownIt("commonmark").render(steps)).substitute(
        name=_text(details.name),
        file=f"<code>{_text(file_name, 'ltr')}</code>",
        config=f"<code>{_text(file_name, 'ltr')}.json</code>",
        argument=_text(_argument(file_name), "ltr"),
        literal=_text(repr(file_name), "ltr"),
    )
    if notes:
        yield '<h2>How well it reads</h2><p class="lines">{}</p>'.format(escape("\n".join(notes)))
    facts = (f"<dt>{heading}</dt><dd>{_text(line)}</dd>" for heading, line in details.facts())
    yield f"<h2>About the voice</h2><dl>{''.join(facts)}</dl>"
    if details.notices:
        yield "<h2>Notices</h2><p>The voice was made from data that has these terms.</p>"
    for notice in details.notices:
        yield f'<h3>{_text(notice.title)}</h3><p class="notice">{escape(notice.text.strip())}</p>'


def _argument(name: str) -> str:
    """Quote a file's name for a shell. Double quotes, where they are safe, also suit Windows."""
    name = f"./{name}" if name.startswith("-") else name
    if _ACTIVE.search(name):
        return shlex.quote(name)
    return name if re.fullmatch(r"[\w./-]+", name) else f'"{name}"'


def _text(text: str, direction: str = "auto") -> str:
    # A file's name may hold bytes that are not text.
    return f"<bdi dir={direction}>{escape(text.encode(errors='replace').decode())}</bdi>"


def _resource(folder: str, name: str) -> str:
    return (resources.files("voicewright_resources") / folder / name).read_text(encoding="utf-8")
