"""The pack that a new project starts with, for what the user gave as its language."""

from pathlib import Path

from voicewright.formats.files import read_bytes
from voicewright.language.pack import load_pack
from voicewright.language.pack_files import PackError, shipped_codes

# Older projects of `letters` keep syllable signs whole, as their labels and voices do.
_NEW_LETTERS = b"[spelling]\nsplit_syllables = true\n"


def starting_pack(language: str) -> tuple[str, bytes | None]:
    """Return the project's language code, and the content of its own pack file if it needs one."""
    if language.lower().endswith(".toml"):
        load_pack("", Path(language))
        return "", read_bytes(Path(language))
    if language in shipped_codes():
        return language, _NEW_LETTERS if language == "letters" else None
    # These load Babel, which opening a project does not need.
    from voicewright.language.head_start.iso639 import find_languages, language_by_code
    from voicewright.language.head_start.packs import starting_pack_text

    found = language_by_code(language)
    if found is None:
        close = ", ".join(f"{x.code} ({x.name})" for x in find_languages(language, 5))
        raise PackError(
            f"There is no language “{language}”. {f'Did you mean {close}? ' if close else ''}"
            "Give an ISO 639 code (qaa for a language that has none), letters, phones, discover, "
            "or a pack's .toml file."
        )
    if found.code in shipped_codes():
        return found.code, None
    return found.code, starting_pack_text(found).encode()
