"""Limits on the time and memory that a pack's rules may use, since packs are untrusted input."""

from collections.abc import Callable

import regex

from voicewright.language.pack_files import PackError

TIMEOUT_S = 2.0
_MAX_REPEATS = 10_000
_REPEAT = regex.compile(r"\{\s*(\d+)[\d,\s]*}")


def check_repeats(pattern: str) -> None:
    """Counted repeats are unrolled when a pattern is compiled, and nested ones multiply."""
    size = 1
    for minimum in _REPEAT.findall(pattern):
        size *= max(int(minimum), 1)
        if size >= _MAX_REPEATS:
            raise ValueError(f"“{pattern}” has too many counted repeats")


def apply_guarded(text: str, original: str, rule: str, apply: Callable[[str], str]) -> str:
    """Apply one rule to `text`. `original` is the text before any rule, and limits its growth."""
    try:
        result = apply(text)
    except TimeoutError as error:
        raise PackError(f"The pack's rule “{rule}” takes too long. Make it simpler.") from error
    if len(result) > 100 * len(original) + 1000:
        raise PackError(f"The pack's rules, up to “{rule}”, make the text far too long. Fix them.")
    return result
