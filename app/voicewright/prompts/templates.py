"""Nonsense prompts from templates.

A line `name = a b c` lists fillers. Any other line is a frame, which gives one prompt for each
choice of fillers for its `{name}` slots. `#` starts a comment, and `◌` only carries a vowel sign.
"""

from collections import Counter
from collections.abc import Iterable
from importlib import resources
from itertools import product
from math import prod

import regex

from voicewright.errors import VoicewrightError
from voicewright.formats.text import tidy
from voicewright.language.front_end import FrontEnd

_MAX_PROMPTS = 20_000
_FILLERS = regex.compile(r"(\w+)\s*=\s*(.*)")
SLOT = regex.compile(r"\{(\w+)\}")
_CARRIER = "◌"


class TemplateError(VoicewrightError):
    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(f"Line {line} of the templates: {problem}" if line else problem)
        self.problem, self.line = problem, line


def parse_templates(
    templates: str, example: str = "{c}{v}ta"
) -> tuple[dict[str, list[str]], list[tuple[int, str]]]:
    """Return the fillers by name, and each frame with its line's number."""
    fillers: dict[str, list[str]] = {}
    frames = []
    for number, line in enumerate(map(tidy, templates.split("\n")), start=1):
        if not line or line.startswith("#"):
            continue
        if listed := _FILLERS.fullmatch(line):
            fillers[listed[1]] = listed[2].replace(_CARRIER, "").split()
        else:
            frames.append((number, line))
    if not frames:
        raise TemplateError(f"The templates have no frame. Add a line such as {example}.")
    for number, frame in frames:
        if regex.search("[{}]", SLOT.sub("", frame)):
            raise TemplateError("A brace is not part of a slot. Write a slot as {name}.", number)
        if missing := [name for name in SLOT.findall(frame) if not fillers.get(name)]:
            problem = f"Nothing fills {{{missing[0]}}}. Add a line such as “{missing[0]} = a b c”."
            raise TemplateError(problem, number)
    return fillers, frames


def expand(templates: str) -> list[str]:
    """Return every prompt, frame by frame."""
    fillers, frames = parse_templates(templates)
    prompts: list[str] = []
    for number, frame in frames:
        names = list(dict.fromkeys(SLOT.findall(frame)))
        if len(prompts) + prod(len(fillers[name]) for name in names) > _MAX_PROMPTS:
            problem = f"This makes over {_MAX_PROMPTS} prompts. Use fewer slots or fillers."
            raise TemplateError(problem, number)
        for choice in product(*(fillers[name] for name in names)):
            text = frame
            for name, filler in zip(names, choice, strict=True):
                text = text.replace(f"{{{name}}}", filler)
            prompts.append(tidy(text))
    return list(dict.fromkeys(prompts))


def default_templates(code: str, front_end: FrontEnd, texts: Iterable[str]) -> str:
    """Return the language's shipped templates, or else generate some from the text's letters."""
    shipped = resources.files("voicewright_resources") / "templates" / f"{code}.txt"
    if shipped.is_file():
        return shipped.read_text(encoding="utf-8")
    counts = Counter("".join(texts).lower())
    # A letter that is this rare is a misprint, or belongs to another language.
    letters = "".join(sorted(c for c, count in counts.items() if count > counts.total() / 100_000))
    if signs := regex.findall(r"\p{InSC=Vowel_Dependent}", letters):
        consonants = " ".join(regex.findall(r"\p{InSC=Consonant}", letters))
        vowels = " ".join(_CARRIER + sign for sign in signs)
        lines = [f"c = {consonants}", f"v = {vowels}", "{c}{v}{c} {c}{c}{v}"]
        if viramas := regex.findall(r"\p{InSC=Virama}", letters):
            lines += [f"k = {consonants}", f"{{c}}{signs[0]}{{c}}{viramas[0]}{{k}}{signs[0]}"]
        return "\n".join(lines) + "\n"
    by_nucleus: dict[bool, list[str]] = {False: [], True: []}
    for letter in filter(str.isalpha, letters):
        for word in front_end.read(letter).words[:1]:
            phone = front_end.pack.phone_set.phones[word.pronunciations[0][0].phone]
            by_nucleus[phone.is_nucleus].append(letter)
    frame = "{c}{v}{c} {v}{c}{v}"
    return f"c = {' '.join(by_nucleus[False])}\nv = {' '.join(by_nucleus[True])}\n{frame}\n"
