"""A test's results, with prompts to record for the words that listeners misheard."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from voicewright.evaluation.listening_tests.analysis import analyse
from voicewright.evaluation.listening_tests.report import report_files
from voicewright.evaluation.listening_tests.results import MisheardWord, Results
from voicewright.evaluation.listening_tests.typed_answers import AnswerScorer
from voicewright.project.listening_tests import ListeningTests, StoredTest
from voicewright.project.project import Project
from voicewright.project.script import Script, SentenceMark
from voicewright.workflow.listening_tests.administer import design_of
from voicewright.workflow.prompts.pool import phone_string, phonetiser_of, pronounce_all
from voicewright.workflow.runtime.output_files import OutputFolder

_PROMPTS_PER_WORD = 3


def results_of(project: Project, test: StoredTest) -> Results:
    """Analyse the answers. Typed ones use the current lexicon, so a new entry can accept one."""
    design, marker = design_of(project, test), AnswerScorer(phonetiser_of(project).front_end)
    results = analyse(test.name, design, ListeningTests(project).sessions(test), marker)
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


def _with_prompts(
    project: Project, rows: list[MisheardWord], tested: set[str]
) -> list[MisheardWord]:
    """Suggest unrecorded sentences with the most examples, for their length, of each word's rarest
    misheard phone. An example scores more if it has the same neighbours as in the word."""
    if not rows:
        return rows
    script, phonetise = Script(project), phonetiser_of(project)
    attempted = script.names_with_takes()
    sentences = script.sentences()
    offered = {
        s.text for s in sentences if s.mark is not SentenceMark.EXCLUDED and s.name not in attempted
    }
    listed = {sentence.name for sentence in sentences} | attempted
    offered |= {p.text for p in project.corpus.prompts() if p.text and p.name not in listed}
    texts = sorted(offered - tested)
    strings = {
        text: phone_string(spoken)
        for text, spoken in zip(texts, pronounce_all(phonetise, texts), strict=True)
        if spoken.readable and not spoken.too_long
    }

    @cache
    def occurrences(sequence: tuple[str, ...]) -> Counter[str]:
        wanted = phone_string(sequence)
        return Counter({text: n for text, phones in strings.items() if (n := phones.count(wanted))})

    @cache
    def best_texts(phone: str, pairs: tuple[tuple[str, ...], ...]) -> tuple[str, ...]:
        def score(text: str) -> float:
            count = occurrences((phone,))[text] + 2 * sum(occurrences(pair)[text] for pair in pairs)
            return count / math.sqrt(phonetise(text).phones)

        return tuple(heapq.nlargest(_PROMPTS_PER_WORD, occurrences((phone,)), score))

    def prompts(row: MisheardWord) -> tuple[str, ...]:
        if not row.shares:
            return ()
        phone, pause = row.shares[0].phone, phonetise.front_end.pack.pause
        place = next(place for place in row.lost if row.phones[place] == phone)
        padded = (pause, *row.phones, pause)
        return best_texts(phone, (padded[place : place + 2], padded[place + 1 : place + 3]))

    return [replace(row, prompts=prompts(row)) for row in rows]
