"""Semantically unpredictable sentences: grammatical frames filled with words drawn at random.

They are written like nonsense templates, but each slot draws a word of its own.
"""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib import resources
from itertools import cycle, islice

from voicewright.formats.text import tidy
from voicewright.prompts.templates import SLOT, TemplateError, parse_templates
from voicewright.prompts.words import WORD, word_counts

_EXAMPLE = "“The {noun} {verb} the {noun}”"
_TRIES = 20
_FUNCTION_WORDS, _CONTENT_WORDS, _LIST_WORDS, _MIN_LIST_WORDS, _FRAMES = 25, 1500, 40, 8, 5


def unpredictable_sentences(templates: str, count: int, rng: random.Random) -> list[str]:
    """Return `count` different sentences. The frames take turns, and no word of a list comes
    again before the rest of it has been used."""
    fillers, frames = parse_templates(templates, _EXAMPLE)
    draws = {name: _shuffled_cycle(words, rng) for name, words in fillers.items()}
    sentences: dict[str, None] = {}
    for _, frame in islice(cycle(frames), _TRIES * count):
        sentences[tidy(SLOT.sub(lambda slot: next(draws[slot[1]]), frame))] = None
        if len(sentences) == count:
            return list(sentences)
    raise TemplateError(
        f"The templates give too few different sentences ({len(sentences)} of {count}). "
        "Add words or frames, or ask for fewer."
    )


def _shuffled_cycle(words: Sequence[str], rng: random.Random) -> Iterator[str]:
    """Yield the words in random order, reshuffling after each pass, never one twice in a row."""
    pool, last = list(dict.fromkeys(word.strip(",،;") for word in words)), None
    pool = [word for word in pool if word] or [""]
    while True:
        rng.shuffle(pool)
        if pool[0] == last:
            pool.reverse()
        yield from pool
        last = pool[-1]


def shipped_frames(code: str) -> str:
    """Return the templates that ship for a language's code, or nothing."""
    folder = resources.files("voicewright_resources") / "unpredictable"
    files = (file for file in folder.iterdir() if file.name == f"{code}.txt")
    return "".join(file.read_text(encoding="utf-8") for file in files)


def draft_frames(texts: Sequence[str]) -> str:
    """Draft templates from a text, for a user to correct. Short sentences keep their commonest
    words, and every other word becomes a slot for words with the same ending."""
    ranked = [word for word, _ in word_counts(texts).most_common(_CONTENT_WORDS)]
    common = min(_FUNCTION_WORDS, len(ranked) // 10)
    function_words = {word.casefold() for word in ranked[:common]}
    endings = defaultdict(list)
    for word in ranked[common:]:
        endings[word[-2:].casefold()].append(word)
    lists: dict[str, list[str]] = {"word": []}
    names = {}
    for ending, words in endings.items():
        if len(words) >= _MIN_LIST_WORDS:
            names[ending] = f"kind{len(lists)}"
        lists.setdefault(names.get(ending, "word"), []).extend(words)
    lists["word"] = sorted(lists["word"], key=ranked.index) or ranked

    def slot(word: str) -> str:
        name = names.get(word[-2:].casefold(), "word")
        return word if word.casefold() in function_words else f"{{{name}}}"

    short = (words for words in map(WORD.findall, texts) if 4 <= len(words) <= 7)
    drafts = dict.fromkeys(" ".join(map(slot, words)) for words in islice(short, 2000))
    # The more of its slots have an ending, the more of the grammar a frame keeps.
    usable = sorted((f for f in drafts if f.count("{") >= 3), key=lambda f: f.count("{word}"))
    frames = usable[:_FRAMES] or ["{word} {word} {word} {word}"]
    used = dict.fromkeys(name for frame in frames for name in SLOT.findall(frame))
    lines = [
        "# Made from the project's text by word endings alone. Have a speaker check the grammar.",
        *(f"{name} = {' '.join(lists[name][:_LIST_WORDS])}" for name in used),
        *frames,
    ]
    return "\n".join(lines) + "\n" if ranked else ""
