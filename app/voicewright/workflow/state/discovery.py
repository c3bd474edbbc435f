"""What a project remembers of its last discovery, beside the words. It is quick to load."""

from pydantic import Field

from voicewright.language.pack import Pack
from voicewright.project.settings import StoredSettings

DISCOVERED_KEYS = frozenset({"pause_before", "pause_after", "function_words"})


class DiscoveryRecord(StoredSettings):
    """`speech_s` is how much speech the sounds were discovered in, and 0 until they are.

    `unheard` has the fingerprints of recordings whose new words could not be heard in them.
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
        """Return `pack` with what it leaves open filled in."""
        content = pack.model_dump()
        if pack.spelling.latin == "auto":
            content["spelling"]["latin"] = "english" if self.latin_is_english else "own"
        for key in DISCOVERED_KEYS - pack.model_fields_set:
            content[key] = getattr(self, key)
        return Pack.model_validate(content)
