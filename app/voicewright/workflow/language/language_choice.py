"""The languages with which a project can start, and how much the studio knows of each."""

from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from voicewright.language.pack import shipped_packs

# ISO 639 reserves this code for a language that has none.
NO_CODE = "qaa"
_METHODS = {"letters", "phones", "discover"}
_MAX_MATCHES = 40


class Support(Enum):
    UNLISTED = auto()
    PACK_FILE = auto()
    INCLUDED = auto()
    HEAD_START = auto()
    NAME_ONLY = auto()


class LanguageChoice(NamedTuple):
    support: Support
    code: str = ""
    name: str = ""


@cache
def _readable() -> dict[str, LanguageChoice]:
    # This loads Babel, which the window does not need in order to open.
    from voicewright.language.head_start.packs import head_start_languages

    names = {code: name for code, name in shipped_packs().items() if code not in _METHODS}
    included = [LanguageChoice(Support.INCLUDED, code, name) for code, name in names.items()]
    included.sort(key=lambda choice: (choice.code != "en", choice.name))
    others = (x for x in head_start_languages() if x.code not in names)
    started = [LanguageChoice(Support.HEAD_START, x.code, x.name) for x in others]
    return {choice.code: choice for choice in (*included, *started)}


def language_choices(query: str) -> list[LanguageChoice]:
    """Return the guided set-up and a pack file, and then the languages that match. Of those, any
    that the studio can read come first, unless the query is another's code or whole name."""
    from voicewright.language.head_start.iso639 import find_languages
    from voicewright.language.head_start.packs import head_start_pack

    wanted, known = query.strip().casefold(), _readable()
    matches = {code: x for code, x in known.items() if wanted in x.name.casefold()}
    for found in find_languages(wanted, _MAX_MATCHES) if len(wanted) > 1 else ():
        if found.code not in known:
            support = Support.HEAD_START if head_start_pack(found.code) else Support.NAME_ONLY
            matches[found.code] = LanguageChoice(support, found.code, found.name)
        else:
            matches[found.code] = known[found.code]

    def rank(choice: LanguageChoice) -> tuple[bool, bool, bool]:
        name = choice.name.casefold()
        is_exact = wanted in {choice.code, name}
        return not is_exact, choice.support is Support.NAME_ONLY, not name.startswith(wanted)

    own = LanguageChoice(Support.UNLISTED, NO_CODE), LanguageChoice(Support.PACK_FILE)
    return [*own, *sorted(matches.values(), key=rank)]
