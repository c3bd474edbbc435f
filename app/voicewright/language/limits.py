"""Bounds on a pack's rules, since a pack may come from anyone."""

from collections.abc import Callable

import regex

from voicewright.language.pack_files import PackError

TIMEOUT_S = 2.0
_MOST_REPEATS = 10_000
_REPEAT = regex.compile(r"\{\s*(\d+)[\d,\s]*}")


def check_repeats(pattern: str) -> None:
    """Counted repeats are unrolled when a pattern is compiled, and nested ones multiply."""
    size = 1
    for least in _REPEAT.findall(pattern):
        size *= max(int(least), 1)
        if size >= _MOST_REPEATS:
            raise ValueError(f"“{pattern}” has too many counted repeats")


def rewritten(text: str, original: str, rule: str, apply: Callable[[str], str]) -> str:
    """Apply one of the rules that have made `text` of `original`."""
    try:
        result = apply(text)
    except TimeoutError as error:
        raise PackError(f"The pack's rule “{rule}” takes too long. Make it simpler.") from error
    if len(result) > 100 * len(original) + 1000:
        raise PackError(f"The pack's rules, up to “{rule}”, make the text far too long. Mend them.")
    return result
