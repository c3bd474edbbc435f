"""Writers of timed text and Word documents for tests. They share no code with the readers."""

import io
import zipfile
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import soundfile

from support.speech import burst

STORY = [
    (0.5, 2.0, "The river runs past the mill."),
    (2.0, 4.25, "Well, we shall see; it's 3:30."),
    (4.5, 6.0, 'She said "no" & left.'),
    (6.0, 7.75, "Nobody came to the café."),
]
TEXTS = [text for _, _, text in STORY]


def write_audio(path, seconds=8, rate=8000):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, np.tile(burst(rate)[:rate], seconds), rate, format=path.suffix[1:])
    return path


def clock(time_s, point=","):
    minutes, ms = divmod(round(1000 * time_s), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{ms // 1000:02}{point}{ms % 1000:03}"


def srt(rows):
    cues = (f"{clock(a)} --> {clock(b)}\n{text}\n" for a, b, text in rows)
    return "\n".join(f"{number}\n{cue}" for number, cue in enumerate(cues, start=1))


def vtt(rows):
    cues = (f"{clock(a, '.')} --> {clock(b, '.')} align:start\n{text}\n" for a, b, text in rows)
    return "WEBVTT\n\nNOTE made for a test\n\n" + "\n".join(cues)


def audacity(rows):
    return "".join(f"{a:.6f}\t{b:.6f}\t{text}\n" for a, b, text in rows)


def textgrid(tiers, end_s=8):
    """`tiers` maps each name to its (start, end, text) rows."""
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', f"0 {end_s} <exists>"]
    lines.append(str(len(tiers)))
    for name, rows in tiers.items():
        lines.append(f'"IntervalTier" "{name}" 0 {end_s} {len(rows)}')
        lines += ['{} {} "{}"'.format(a, b, text.replace('"', '""')) for a, b, text in rows]
    return "\n".join(lines) + "\n"


def eaf(*tiers, media="story.wav", origin_ms=0):
    """Each tier is (name, participant, rows), or (name, participant, values, parent's name). A
    value that is a list subdivides its parent."""
    slots, parts = [], []
    for name, who, rows, *parent in tiers:
        kind = "aligned" if not parent else "parts" if isinstance(rows[0], list) else "same"
        link = f" PARENT_REF={quoteattr(parent[0])}" if parent else ""
        parts.append(
            f'<TIER LINGUISTIC_TYPE_REF="{kind}"{link} PARTICIPANT={quoteattr(who)} '
            f"TIER_ID={quoteattr(name)}>"
        )
        number = [tier[0] for tier in tiers].index
        for index, row in enumerate(rows):
            own = f"t{number(name)}n{index}"
            if parent:
                tag, values = "REF_ANNOTATION", row if isinstance(row, list) else [row]
                links = [f'ANNOTATION_REF="t{number(parent[0])}n{index}p0"'] * len(values)
                links[1:] = (
                    f'{x} PREVIOUS_ANNOTATION="{own}p{n}"' for n, x in enumerate(links[1:])
                )
            else:
                slots += [round(1000 * time_s) - origin_ms for time_s in row[:2]]
                tag, values = "ALIGNABLE_ANNOTATION", [row[2]]
                links = [f'TIME_SLOT_REF1="ts{len(slots) - 1}" TIME_SLOT_REF2="ts{len(slots)}"']
            parts += (
                f'<ANNOTATION><{tag} ANNOTATION_ID="{own}p{n}" {refs}><ANNOTATION_VALUE>'
                f"{escape(value)}</ANNOTATION_VALUE></{tag}></ANNOTATION>"
                for n, (value, refs) in enumerate(zip(values, links, strict=True))
            )
        parts.append("</TIER>")
    order = (f'<TIME_SLOT TIME_SLOT_ID="ts{n}" TIME_VALUE="{t}"/>' for n, t in enumerate(slots, 1))
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<ANNOTATION_DOCUMENT AUTHOR="" DATE="2020-01-01T00:00:00Z" VERSION="3.0">',
            '<HEADER MEDIA_FILE="" TIME_UNITS="milliseconds">',
            f'<MEDIA_DESCRIPTOR MEDIA_URL="file:///D:/field/{media}" MIME_TYPE="audio/x-wav" '
            f'TIME_ORIGIN="{origin_ms}"/></HEADER><TIME_ORDER>',
            *order,
            "</TIME_ORDER>",
            *parts,
            '<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="aligned" TIME_ALIGNABLE="true"/>',
            '<LINGUISTIC_TYPE CONSTRAINTS="Symbolic_Association" LINGUISTIC_TYPE_ID="same" '
            'TIME_ALIGNABLE="false"/>',
            '<LINGUISTIC_TYPE CONSTRAINTS="Symbolic_Subdivision" LINGUISTIC_TYPE_ID="parts" '
            'TIME_ALIGNABLE="false"/>',
            "</ANNOTATION_DOCUMENT>\n",
        ]
    )


def interview():
    """Mary tells the story in Toolbox's tiers. Ann speaks first, and again over Mary's third."""
    numbers = [(a, b, f"story.{n:03}") for n, (a, b, _) in enumerate(STORY, start=1)]
    french = ["Le ruisseau passe.", "On verra bien.", "Elle a dit non.", "Personne n'est venu."]
    return eaf(
        ("ref@A", "Mary", numbers),
        ("ft@A", "", french, "ref@A"),
        ("tx@A", "", TEXTS, "ref@A"),
        ("tx@B", "Ann", [(0.0, 0.5, "Tell me."), (5.0, 5.5, "Really?")]),
    )


def docx(*blocks):
    """A block is a paragraph's text, or a table as a list of rows."""

    def paragraph(text):
        runs = "<w:tab/>".join(f"<w:t>{escape(part)}</w:t>" for part in text.split("\t"))
        return f'<w:p><w:pPr><w:tabs><w:tab w:pos="720"/></w:tabs></w:pPr><w:r>{runs}</w:r></w:p>'

    def table(rows):
        cells = ("".join(f"<w:tc>{paragraph(cell)}</w:tc>" for cell in row) for row in rows)
        return "<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in cells) + "</w:tbl>"

    body = "".join(paragraph(block) if isinstance(block, str) else table(block) for block in blocks)
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        xml = f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'
        archive.writestr("word/document.xml", xml)
    return file.getvalue()


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
