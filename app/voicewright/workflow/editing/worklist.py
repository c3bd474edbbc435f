"""The corrector's work list: what to check first, and where a phone or a word occurs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from voicewright.evaluation.boundaries import as_phones
from voicewright.evaluation.boundary_types import classes_of
from voicewright.formats.text import tidy
from voicewright.formats.tiers import PHONES, WORDS, Interval, Tier, find_tier
from voicewright.language.phoneset import PhoneSet
from voicewright.project.project import Project
from voicewright.project.review import Doubts, Review
from voicewright.workflow.state.cuts_due import LONG_S
from voicewright.workflow.state.status import ProjectStatus, PromptState, PromptStatus

# Suggestions aim for this many checked examples of each phone, within this much speech.
_EXAMPLES, _SUGGESTED_S = 5, 180.0
_NO_DOUBTS = Doubts(0.0, ())


class SearchHit(NamedTuple):
    name: str
    start_s: float
    end_s: float
    role: str
    context: str


@dataclass(frozen=True)
class LabelledTake:
    entry: PromptStatus
    phones: list[Interval]
    words: list[Interval]


def worst_first(project: Project, status: ProjectStatus) -> list[tuple[PromptStatus, Doubts]]:
    """Return every recording that can be opened: doubted texts first, and checked ones last."""
    doubts = Review(project.database).doubts()
    ranked = [
        (entry, _NO_DOUBTS if is_checked(entry) else doubts.get(take.id, _NO_DOUBTS))
        for entry in status.entries
        if (take := entry.prompt.take) and not take.facts.problem
    ]

    def rank(pair: tuple[PromptStatus, Doubts]) -> tuple[bool, bool, bool, float]:
        entry, doubt = pair
        return (
            not entry.timing_layer,
            is_checked(entry),
            entry.state != PromptState.SET_ASIDE,
            -doubt.score,
        )

    return sorted(ranked, key=rank)


def is_checked(entry: PromptStatus) -> bool:
    return entry.timing_layer is not None and entry.timing_layer.checked


def is_long(entry: PromptStatus) -> bool:
    """Return whether a recording is long enough to be split into sentences."""
    return entry.duration_s > LONG_S


def labelled_takes(project: Project, status: ProjectStatus) -> Iterator[LabelledTake]:
    for entry in status.entries:
        if entry.timing_layer and entry.prompt.take:
            tiers = project.annotations.tiers(entry.prompt.take.id, entry.timing_layer.author)
            phones, words = (find_tier(tiers, role) or Tier(role, ()) for role in (PHONES, WORDS))
            spoken = [word for word in words.intervals if word.label.strip()]
            yield LabelledTake(entry, as_phones(phones.intervals, status.pack.phone_set), spoken)


def suggest_takes(corpus: Sequence[LabelledTake]) -> list[str]:
    """Greedily choose recordings to check: enough to cover every phone, counting those already
    checked, and then more examples of each phone, within a few minutes of speech."""
    counts = {item.entry.name: Counter(p.label for p in item.phones) for item in corpus}
    checked = (counts[item.entry.name] for item in corpus if is_checked(item.entry))
    seen = sum(checked, Counter[str]())
    left = [item.entry for item in corpus if item.entry.state is PromptState.ALIGNED]
    chosen: list[PromptStatus] = []
    for wanted in range(1, _EXAMPLES + 1):
        while left and (wanted == 1 or sum(e.duration_s for e in chosen) < _SUGGESTED_S):
            gains = [
                sum(seen[phone] < wanted for phone in counts[entry.name]) / (entry.duration_s + 1)
                for entry in left
            ]
            if not max(gains):
                break
            chosen.append(left.pop(gains.index(max(gains))))
            seen += counts[chosen[-1].name]
    return [entry.name for entry in chosen]


def search(corpus: Sequence[LabelledTake], query: str, phone_set: PhoneSet) -> list[SearchHit]:
    """Find sequences of phones, and of words, that match the query's terms.

    `*` is any phone or word, or any part of a word. `[nasal]` is any phone with that feature or
    of that class, and `[voiced,stop]` any with both.
    """
    terms = tidy(query).split()
    if not terms:
        return []
    phones = {phone.label for item in corpus for phone in item.phones}
    words = {word.label for item in corpus for word in item.words}
    wanted = {
        PHONES: [{p for p in phones if _phone_matches(p, term, phone_set)} for term in terms],
        WORDS: [{w for w in words if _word_matches(w, term)} for term in terms],
    }
    hits = []
    for item in corpus:
        for role, intervals in ((WORDS, item.words), (PHONES, item.phones)):
            labels = [interval.label for interval in intervals]
            for first in range(len(labels) - len(terms) + 1 if all(wanted[role]) else 0):
                if all(labels[first + n] in allowed for n, allowed in enumerate(wanted[role])):
                    end = first + len(terms)
                    context = " ".join(labels[max(first - 2, 0) : end + 2])
                    span_s = intervals[first].start_s, intervals[end - 1].end_s
                    hits.append(SearchHit(item.entry.name, *span_s, role, context))
    return hits


def _phone_matches(phone: str, term: str, phone_set: PhoneSet) -> bool:
    if term in phone_set.phones or term[0] + term[-1] != "[]":
        return term in {phone, "*"} or (phone == phone_set.pause and phone_set.is_pause(term))
    known = phone_set.phones.get(phone)
    features = {*classes_of(phone, phone_set), *(known.features if known else ())}
    return set(term[1:-1].lower().split(",")) <= features


def _word_matches(word: str, term: str) -> bool:
    return fnmatchcase(word.casefold(), term.casefold().replace("[", "[[]"))
