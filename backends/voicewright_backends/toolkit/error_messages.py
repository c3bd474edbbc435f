"""Explaining a toolkit's failure from its output: the cause, the recording or phone, a remedy."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from voicewright_backends.contracts import BackendError

_ERROR = re.compile(r"ERROR \[\+?(\d+)\][ \t]*(.*)")
_CURRENT_FILE = re.compile(r"(?:Processing Data|Aligning File|File): (\S+)")

_DISK = "Check that the project's disk has room and can be written to, then build again."
_AGAIN = "Delete the project's cache folder and build again."
_VERSION = "Check that the toolkit's folder holds HTK 3.4.1 or HTS 2.3, unchanged."
_LABELS = "Correct its text or labels, or leave it out."
_MORE = "Record more speech that has it, or use the built-in backend."
_MEMORY = "Close other programs, or use the built-in backend, which needs less."

# The cause and remedy by error number, or else by its last two digits, which all programs share.
_BY_NUMBER = {
    (1232, 8220): ("a word is not in the dictionary", _AGAIN),
    (2050, 2150, 2250, 2350): ("the features are not the size that the models expect", _AGAIN),
    (2121, 2221): ("a phone has too few examples", _MORE),
    (2120, 2122, 2126, 2222, 2225, 2226, 7120): (
        "a phone's examples are too short or alike",
        _MORE,
    ),
    (2635, 2662): ("a context has no model for its centre phone", _AGAIN),
    (2655, 2672): ("the statistics or trees of an earlier stage are missing", _AGAIN),
    (2661,): ("a question is undefined, or defined twice", _AGAIN),
    (5013,): ("a name is too long or has an open quote", _AGAIN),
    (6251,): ("it cannot read this kind of WAV file", _VERSION),
    (6510,): ("a recording has no labels", _AGAIN),
    (6550, 6551): ("the labels cannot be read", _AGAIN),
    (7036,): ("a model is listed twice", _AGAIN),
    (7050,): ("the models cannot be read, as when HTK is given those of HTS", _VERSION),
    (7230, 7231): ("it does not understand a list of models", _VERSION),
    (7321, 8231): ("a phone has no model", _AGAIN),
    (7322, 7323, 7324, 7332, 7399, 8522): ("a recording does not fit its phones", _LABELS),
}
_BY_ENDING = {
    5: ("it ran out of memory", _MEMORY),
    10: ("a file cannot be opened", _AGAIN),
    11: ("a file cannot be created", _DISK),
    13: ("a file is damaged or of the wrong kind", _AGAIN),
    14: ("a file cannot be written", _DISK),
    19: ("it does not know an option that we gave it", _VERSION),
}
_KILLED = -9


class ToolkitError(BackendError):
    """A toolkit failed. `log` is the end of its log, and `log_file` has the whole."""

    def __init__(self, problem: str, log: str = "", log_file: Path | None = None) -> None:
        super().__init__(f"{problem} The log is {log_file}." if log_file else problem)
        self.problem, self.log = problem, log


def diagnose(
    arguments: Sequence[str],
    status: int,
    output: str,
    missing: Sequence[str],
    names: Mapping[str, str],
) -> str | None:
    """Return what went wrong, as the rest of a sentence about the program; None if nothing did.

    The exit status alone proves nothing: it is 0 after some errors, and otherwise the last error's
    number, while the first error is the cause. `names` describes each alias.
    """
    if error := _ERROR.search(output):
        number = int(error[1])
        known = next((text for numbers, text in _BY_NUMBER.items() if number in numbers), None)
        unknown = f"it says “{error[2].strip()}”", f"{_AGAIN} {_VERSION}"
        cause, remedy = known or _BY_ENDING.get(number % 100, unknown)
        where = _subject([error[2], *_last_file(output[: error.start()]), *arguments], names)
        return f"stopped{where} with error {number}: {cause}. {remedy}"
    if status == _KILLED:
        return f"was ended by the system, perhaps for lack of memory. {_MEMORY}"
    if status:
        where = _subject([*_last_file(output), *arguments], names)
        text = f" It last said “{output.strip().splitlines()[-1][:200]}”." if output.strip() else ""
        remedy = "It may have been built for another system; build or download it again."
        return f"failed{where} with status {status}.{text} {remedy}"
    if missing:
        return f"ended without writing {missing[0]}{_subject(missing[:1], names)}. {_DISK}"
    return None


def skipped(output: str) -> set[str]:
    """Return the stems of the files that HERest skipped, which it does with status 0."""
    parts = _CURRENT_FILE.split(output)[1:]
    reports = zip(parts[::2], parts[1::2], strict=True)
    return {name.partition(".")[0] for name, report in reports if "[-7324]" in report}


def _last_file(output: str) -> list[str]:
    return _CURRENT_FILE.findall(output)[-1:]


def _subject(texts: Sequence[str], names: Mapping[str, str]) -> str:
    words = (word for text in texts for word in re.findall(r"[a-z]+\d+", text))
    return next((f" at {names[word]}" for word in words if word in names), "")
