"""What a screen reader asks a voice to say, and reading that from SSML."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from voicewright.language.screen_text import Punctuation

_TAG = re.compile(r"<(/?)([A-Za-z][\w:-]{0,40})((?:\s[^<>]*|/)?)>|<[?!][^<>]*>")
_ATTRIBUTE = re.compile(r"""\s([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_QUANTITY = re.compile(r"([+-]?)(\d{1,6}(?:\.\d{1,6})?)(%|st|dB|ms|s|)")
_STRENGTHS_S = {"none": 0, "x-weak": 0.05, "weak": 0.1, "strong": 0.5, "x-strong": 0.8}
_USUAL_BREAK_S, _LONGEST_BREAK_S = 0.25, 10
_FACTORS = {
    "rate": {"x-slow": 0.6, "slow": 0.8, "fast": 1.4, "x-fast": 2},
    "pitch": {"x-low": 0.75, "low": 0.87, "high": 1.15, "x-high": 1.3},
    "volume": {"silent": 0, "x-soft": 0.25, "soft": 0.5, "loud": 1.4, "x-loud": 2},
}
_DEEPEST = 100


@dataclass(frozen=True)
class Style:
    """`speed`, `pitch` and `volume` are factors. `capitals` says how spelling marks a capital: by
    `pitch`, by a `word`, or not at all. A `voice` is chosen by name, or else by `language`."""

    speed: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    punctuation: Punctuation = Punctuation.NONE
    spelling: bool = False
    capitals: str = ""
    voice: str = ""
    language: str = ""


@dataclass(frozen=True)
class Text:
    """Each of the `marks` is an offset in the text, and the name to report on reaching it."""

    text: str
    style: Style = Style()
    marks: tuple[tuple[int, str], ...] = ()


@dataclass(frozen=True)
class Key:
    """Keys that are pressed together, each a character or a name such as `shift`."""

    names: tuple[str, ...]
    style: Style = Style()


@dataclass(frozen=True)
class Silence:
    duration_s: float


Part = Text | Key | Silence


def parse_ssml(ssml: str, style: Style) -> Iterator[Part]:
    """Read `mark`, `break`, `prosody`, `say-as`, `sub`, `voice`, `p` and `s`, and no other tags.

    Clients send markup that is not well formed, and an XML parser would leave it all unsaid.
    """
    opened: list[tuple[str, Style]] = []
    text, marks, position, is_replaced = "", list[tuple[int, str]](), 0, False
    for tag in _TAG.finditer(ssml):
        text += "" if is_replaced else _unescape(ssml[position : tag.start()])
        position, name, new_style = tag.end(), tag[2], style
        values = {m[1]: _unescape(m[2] or m[3] or "") for m in _ATTRIBUTE.finditer(tag[3] or "")}
        if tag[1]:
            is_replaced = False
            if opened and opened[-1][0] == name:
                new_style = opened.pop()[1]
        elif name == "mark":
            marks.append((len(text), values.get("name", "")))
        elif name == "sub" and "alias" in values:
            text, is_replaced = text + values["alias"], not tag[3].endswith("/")
        elif name and name != "break" and not tag[3].endswith("/") and len(opened) < _DEEPEST:
            opened.append((name, style))
            new_style = _styled(style, name, values)
        if new_style != style or name in {"break", "p", "s"}:
            yield Text(text, style, tuple(marks))
            text, marks, style = "", [], new_style
        if name == "break" and not tag[1]:
            yield Silence(_break_s(values))
    yield Text(text + _unescape(ssml[position:]), style, tuple(marks))


def _unescape(text: str) -> str:
    # Python refuses to convert a very long number.
    return html.unescape(re.sub(r"&(?=#\d{10})", "&amp;", text))


def _styled(style: Style, name: str, values: dict[str, str]) -> Style:
    if (language := values.get("xml:lang", style.language)) != style.language:
        style = replace(style, language=language, voice="" if name != "speak" else style.voice)
    if name == "voice":
        return replace(style, voice=values.get("name", style.voice))
    if name == "say-as":
        spelled = {"characters", "spell-out", "tts:char"}
        return replace(style, spelling=values.get("interpret-as") in spelled)
    if name == "prosody":
        speed, pitch, volume = (_factor(values.get(key, ""), _FACTORS[key]) for key in _FACTORS)
        return replace(
            style,
            speed=style.speed * speed,
            pitch=style.pitch * pitch,
            volume=style.volume * volume,
        )
    return style


def _factor(value: str, named: dict[str, float]) -> float:
    if not (match := _QUANTITY.fullmatch(value)):
        return named.get(value, 1)
    number = min(max(float(match[1] + match[2]), -100), 400)
    factors = {
        "%": bool(match[1]) + number / 100,
        "st": 2 ** (number / 12),
        "dB": 10 ** (number / 20),
    }
    return min(max(factors.get(match[3], 1.0), 0), 8)


def _break_s(values: dict[str, str]) -> float:
    if match := _QUANTITY.fullmatch(values.get("time", "")):
        return min(float(match[2]) / (1 if match[3] == "s" else 1000), _LONGEST_BREAK_S)
    return _STRENGTHS_S.get(values.get("strength", ""), _USUAL_BREAK_S)
