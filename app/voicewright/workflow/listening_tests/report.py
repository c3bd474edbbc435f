"""A test's results, and the prompts that would mend what listeners misheard."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from voicewright.evaluation.listening_tests.analysis import analyse
from voicewright.evaluation.listening_tests.report import report_files
from voicewright.evaluation.listening_tests.results import Misheard, Results
from voicewright.evaluation.listening_tests.typed_answers import Marker
from voicewright.project.listening_tests import ListeningTests, StoredTest
from voicewright.project.project import Project
from voicewright.project.script import Mark, Script
from voicewright.workflow.listening_tests.administer import design_of
from voicewright.workflow.prompts.pool import phonetiser_of, pronounce_all
from voicewright.workflow.runtime.output_files import OutputFolder

_PROMPTS = 3


def results_of(project: Project, test: StoredTest) -> Results:
    """What listeners typed is read with today's lexicon, so a new entry can accept a spelling."""
    design, marker = design_of(project, test), Marker(phonetiser_of(project).front_end)
    results = analyse(test.name, design, ListeningTests(project).sittings(test), marker)
    tested = {item.text for item in design.items}
    return replace(results, misheard=_with_prompts(project, results.misheard, tested))


def write_report(
    project: Project, test: StoredTest, folder: Path, warn: Callable[[str], None]
) -> list[Path]:
    """Write the HTML page and the tables; return their paths, the page first."""
    files = report_files(results_of(project, test), design_of(project, test).language)
    with OutputFolder(project, folder, warn) as output:
        for name, content in files.items():
            output.write(name, content)
    return [folder / name for name in files]


def _with_prompts(project: Project, rows: list[Misheard], tested: set[str]) -> list[Misheard]:
    """Offer the unrecorded sentences that are richest, for their length, in a word's rarest lost
    phone. It counts more beside the neighbours that it has in the word."""
    if not rows:
        return rows
    script, say = Script(project), phonetiser_of(project)
    attempted = script.attempted()
    sentences = script.sentences()
    offered = {s.text for s in sentences if s.mark is not Mark.EXCLUDED and s.name not in attempted}
    listed = {sentence.name for sentence in sentences} | attempted
    offered |= {p.text for p in project.corpus.prompts() if p.text and p.name not in listed}
    texts = sorted(offered - tested)
    spoken = {
        text: f" {' '.join(p for syllable in said.syllables for p in syllable.phones)} "
        for text, said in zip(texts, pronounce_all(say, texts), strict=True)
        if said.readable and not said.too_long
    }

    @cache
    def holding(run: tuple[str, ...]) -> Counter[str]:
        wanted = f" {' '.join(run)} "
        return Counter({text: n for text, phones in spoken.items() if (n := phones.count(wanted))})

    @cache
    def richest(phone: str, pairs: tuple[tuple[str, ...], ...]) -> tuple[str, ...]:
        def worth(text: str) -> float:
            found = holding((phone,))[text] + 2 * sum(holding(pair)[text] for pair in pairs)
            return found / math.sqrt(say(text).phones)

        return tuple(heapq.nlargest(_PROMPTS, holding((phone,)), worth))

    def prompts(row: Misheard) -> tuple[str, ...]:
        if not row.shares:
            return ()
        phone, pause = row.shares[0].phone, say.front_end.pack.pause
        place = next(place for place in row.lost if row.phones[place] == phone)
        padded = (pause, *row.phones, pause)
        return richest(phone, (padded[place : place + 2], padded[place + 1 : place + 3]))

    return [replace(row, prompts=prompts(row)) for row in rows]
