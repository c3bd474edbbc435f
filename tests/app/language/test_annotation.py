import pytest

from voicewright.formats.tiers import Interval, Tier
from voicewright.language.annotation import from_tiers
from voicewright.language.pack import load_pack
from voicewright.language.phoneset import UnknownPhoneError


@pytest.mark.parametrize(
    ("labels", "syllables", "without"),
    [
        ("dist aa dist t iy", ["dist aa dist", "t iy"], "pau aa pau t iy pau"),
        ("aa pau dist", ["aa", "dist"], "pau aa pau"),
    ],
)
def test_unclear_speech_is_a_sound_to_the_aligner_and_a_pause_to_the_voice(
    labels, syllables, without
):
    pack = load_pack("en")
    tiers = [Tier("phones", tuple(Interval(n, n + 1, x) for n, x in enumerate(labels.split())))]
    words = from_tiers(tiers, pack, keep_unclear=True).utterance.words
    assert [" ".join(part.phones) for word in words for part in word.syllables] == syllables
    assert from_tiers(tiers, pack).utterance.phones("pau") == without.split()
    with pytest.raises(UnknownPhoneError):
        pack.phone_set.sound("dist")
