"""The stored results of the last sound discovery, except its lexicon, so they load quickly."""

from pydantic import Field

from voicewright.language.pack import Pack
from voicewright.project.settings import StoredSettings

DISCOVERED_KEYS = frozenset({"pause_before", "pause_after", "function_words"})


class DiscoveryRecord(StoredSettings):
    """What discovery inferred about the language, from `speech_s` of speech (0 before it has run).

    `unheard` has the fingerprints of recordings in which the new words could not be decoded.
    """

    STORAGE_KEY = "discoveryrecord"

    speech_s: float = 0.0
    latin_is_english: bool = False
    pause_before: tuple[str, ...] = ()
    pause_after: tuple[str, ...] = ()
    function_words: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    unheard: tuple[str, ...] = ()
    figures: dict[str, float] = Field(default_factory=dict)

    def applied_to(self, pack: Pack) -> Pack:
        """Return `pack` with the discovered values in the fields that it does not set itself."""
        content = pack.model_dump()
        if pack.spelling.latin == "auto":
            content["spelling"]["latin"] = "english" if self.latin_is_english else "own"
        for key in DISCOVERED_KEYS - pack.model_fields_set:
            content[key] = getattr(self, key)
        return Pack.model_validate(content)
