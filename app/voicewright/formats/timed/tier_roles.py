"""What a tier holds, judged by its name and its contents.

The lists of names are model-written, after the conventions of Toolbox, FLEx, SayMore, DoBeS and
the Montreal aligner.
"""

import re
from enum import StrEnum
from statistics import median

from voicewright.formats.tiers import PHONES, Tier, find_tier
from voicewright.formats.timed.model import TimedTier, speaker_in


class TierRole(StrEnum):
    TEXT = "text"
    UNKNOWN = ""
    REFERENCE = "reference"
    TRANSLATION = "translation"
    # Glosses, notes, phones and other annotation.
    OTHER = "other"


# A name with words of several roles has the first: "phrase-gls" is a translation.
_WORDS = {
    TierRole.REFERENCE: r"ref|refs|references?|id|ids|segnum|num|numbers?|nr|no|index",
    TierRole.TRANSLATION: (
        r"ft[a-z]?|fte?ng|f[en]|free|translat\w*|transl|tra?ns?l|trl|tl|trad|traduc\w*|tradu[çz]\w*"
        r"|übers\w*|uebers\w*|vertaling|перевод\w*|terjemah\w*|tafsiri|ترجم\w*|अनुवाद|翻译|翻譯"
        r"|lit|literal|gls|gl|g[enr]|gloss\w*|glos[ae]s?|meaning"
    ),
    TierRole.OTHER: (
        r"nt|notes?|notas?|comm?ent\w*|kommentar\w*|cmt|com|remarks?|noises?|events?|gestur\w*|gaze"
        r"|pos|ps|mb|morph\w*|msa|cf|hn|lemma\w*|title|topics?|date|dt|background|silences?|vad"
        r"|phones?|phonemes?|mau|kan|syl|syllables?|stress|tones?|tobi|breaks?|pitch|misc|language"
    ),
    TierRole.TEXT: (
        r"tx|txt|texte?s?|texto|transcri\w*|transkri\w*|trs|orth?\w{0,9}|utt|utterances?|sentences?"
        r"|phrases?|speech|vernacular|baseline|words?|default|subtitles|labels|ipu|segments?"
    ),
}
_PATTERNS = {role: re.compile(words) for role, words in _WORDS.items()}
# The languages that field recordings are mostly translated into: names, and commonest words.
_WIDER_LANGUAGES = {
    "english en eng": "the and of to is was that he she it they you with we",
    "french français francais fr fra fre": "le la les et des est une il elle dans pour pas",
    "spanish español espanol castellano es spa": "el los las y que una por con es del",
    "portuguese português portugues pt por": "os não uma com que ele ela para do",
    "russian русский ru rus": "и не на что он она это как",
    "indonesian malay ind": "yang dan itu dengan tidak ini dari",
    "german deutsch deu ger": "der die das und ist nicht ein eine",
    "chinese mandarin zh cmn hindi arabic swahili pisin bislama": "",
}
# Word tiers and phone tiers have shorter intervals than this.
_LONGEST_WORD_S = 0.8


def name_words(name: str) -> list[str]:
    """Return the words of a tier's name, in lower case and without its speaker's."""
    if speaker := speaker_in(name):
        name = name.partition("@")[0] if "@" in name else name.removeprefix(speaker)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    return [word for word in re.split(r"[\s\d_.,:;/()\[\]-]+", spaced.casefold()) if word]


def role_of(tier: TimedTier) -> TierRole:
    labels = [label for interval in tier.intervals if (label := interval.label.strip())]
    if tier.points or holds_phones(tier):
        return TierRole.OTHER
    # ELAN's users often give every tier the same type, so the tier's own name comes first.
    words = name_words(tier.name) if tier.is_named else ["text"]
    by_name, by_kind = role_by_name(words), role_by_name(name_words(tier.kind))
    role = by_name or (TierRole.UNKNOWN if "default" in tier.kind else by_kind)
    if tier.parent and by_kind is TierRole.TRANSLATION and "txt" not in words and "tx" not in words:
        role = by_kind
    if by_name is TierRole.REFERENCE and holds_sentences(tier):
        # As in "text-no", for Norwegian, or where people type into the tier of FLEx's numbers.
        role = role_by_name([word for word in words if word not in {"no", "id", "segnum"}])
    if by_name is TierRole.OTHER and find_tier([tier], PHONES):
        role = TierRole.UNKNOWN  # It is named for phones, but holds sentences.
    numbered = sum(bool(re.fullmatch(r"(\S*+ )?(?=\S*\d\W?$)\S++", label[:80])) for label in labels)
    stems = {re.sub(r"\d+", "", label) for label in labels}
    if labels and 5 * numbered >= 4 * len(labels) and len(stems) <= max(1, len(labels) // 4):
        return TierRole.REFERENCE
    return role


def may_be_spoken(tier: TimedTier) -> bool:
    has_words = any(letter.isalnum() for interval in tier.intervals for letter in interval.label)
    return has_words and role_of(tier) in {TierRole.TEXT, TierRole.UNKNOWN}


def role_by_name(words: list[str]) -> TierRole:
    # FLEx ends a name with a language's code, which may be any letters, such as "id" or "ge".
    words = words[: words.index("txt") + 1] if "txt" in words else words
    named = (role for role, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, words)))
    return next(named, TierRole.UNKNOWN)


def holds_sentences(tier: Tier) -> bool:
    """Return whether most labels are several words, or are too long to be phones."""
    labels = [label for interval in tier.intervals if (label := interval.label.strip())]
    long = (len(label) > 5 and (" " in label or len(label) > 12) for label in labels)
    return 2 * sum(long) > len(labels)


def holds_phones(tier: Tier) -> bool:
    return find_tier([tier], PHONES) is not None and not holds_sentences(tier)


def holds_single_words(tier: Tier) -> bool:
    labelled = [interval for interval in tier.intervals if interval.label.strip()]
    if not labelled or 5 * sum(len(i.label.split()) == 1 for i in labelled) < 4 * len(labelled):
        return False
    is_named = bool({"word", "words", "ort", "tokens"} & set(name_words(tier.name)))
    is_short = median(i.end_s - i.start_s for i in labelled) < _LONGEST_WORD_S
    return is_short or (is_named and not holds_sentences(tier))


def language_fit(tier: Tier, language: str) -> int:
    """Return 1 if a tier seems to be in the project's `language`, which is given by its name, -1 if
    in another language of wider communication, and otherwise 0."""
    own, named = set(name_words(language)), set(name_words(tier.name))
    if own & named:
        return 1
    words = re.findall(r"\w+", " ".join(i.label for i in tier.intervals[:200]).casefold())
    for names, commonest in _WIDER_LANGUAGES.items():
        found = list(filter(set(commonest.split()).__contains__, words))
        if named & set(names.split()) or (len(set(found)) > 2 and 8 * len(found) > len(words)):
            return 1 if own & set(names.split()) else -1
    return 0
