"""The offline page for listeners: one HTML file with the audio embedded."""

import base64
import html
import json
from collections.abc import Callable
from importlib import resources
from string import Template

from voicewright.evaluation.listening_tests import answer_files
from voicewright.evaluation.listening_tests.design import LONGEST_ANSWER, Design


def asset(name: str) -> str:
    folder = resources.files("voicewright_resources") / "listening"
    return (folder / name).read_text(encoding="utf-8")


def page_html(design: Design, clip_bytes: Callable[[str], bytes]) -> str:
    """Return the page. To keep the test blind, it has no system names, texts or test name.

    The clips are embedded because phones do not let a local page read other files.
    """
    test = {
        "content": answer_files.CONTENT,
        "format": answer_files.FORMAT,
        "code": design.code,
        "language": design.language,
        "wording": design.wording,
        "longest": {"answer": LONGEST_ANSWER, "name": answer_files.LONGEST_NAME},
        "highest": answer_files.HIGHEST_NUMBER,
        "choices": {kind: kind.choices for kind in design.kinds},
        "trials": [[trial.kind, trial.clips, trial.reference] for trial in design.trials],
        "orders": design.orders,
    }
    clips = (
        f'<script type="text/plain" id="clip-{clip}">'
        f"{base64.b64encode(clip_bytes(clip)).decode()}</script>"
        for clip in design.clips
    )
    return Template(asset("page.html")).substitute(
        title=html.escape(design.wording.get("title", "")),
        no_script=html.escape(design.wording.get("no script", "")),
        style=asset("style.css") + asset("page.css"),
        test=json.dumps(test, separators=(",", ":")).replace("<", "\\u003c"),
        clips="\n".join(clips),
        script=asset("page.js"),
    )
