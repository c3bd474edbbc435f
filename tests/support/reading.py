"""Reading text with a shipped pack, with no project."""

from functools import cache
from pathlib import Path

from voicewright.language.front_end import FrontEnd
from voicewright.language.lexicon import Lexicon, shipped_lexicon
from voicewright.language.pack import parse_pack
from voicewright.language.pronouncer import Pronouncer
from voicewright.workflow.language.phonetize import line_phones


class _Unsaved(Pronouncer):
    """Learns nothing, so that no model file is written and only rules and lexicons answer."""

    def guesses(self, word):
        return []


@cache
def front_end(code, changes=""):
    pack = parse_pack(code, changes)
    return FrontEnd(_Unsaved(pack, Lexicon(), shipped_lexicon(pack.lexicon), models=Path()))


def phones(code, text, changes="", *, ipa=False):
    return " ".join(line_phones(front_end(code, changes), text, ipa=ipa)[0])


def words(code, text, changes=""):
    reading = front_end(code, changes).read(text)
    assert not reading.unreadable
    return " ".join(word.text for word in reading.words)


def syllables(code, word, changes=""):
    """Return a word as `k i.'t aa b`."""
    reader = front_end(code, changes)
    (said,) = next(reader.sentences(reader.read(word))).words
    return ".".join("'" * s.stress + " ".join(s.phones) for s in said.syllables)
