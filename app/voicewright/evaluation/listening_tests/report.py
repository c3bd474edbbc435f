"""A test's results as an HTML page and as CSV. Users' text is escaped in both."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, fields
from html import escape
from typing import Any

from voicewright.evaluation.listening_tests.charts import ChartColours, chart_svg
from voicewright.evaluation.listening_tests.page import asset
from voicewright.evaluation.listening_tests.results import (
    GroupBy,
    ListenerSummary,
    Results,
    Score,
    ScoredAnswer,
    SystemComparison,
)
from voicewright.evaluation.listening_tests.tables import (
    Table,
    Tables,
    bracketed,
    comparisons_of,
    scores_of,
    shares,
)
from voicewright.formats.spreadsheet import csv_text

_COLOURS = ChartColours("var(--text)", "var(--muted)", "var(--line)", "var(--accent)")
_METHOD = (
    "Intervals are at 95%: Student's for ratings, Wilson's for shares, and a ratio estimator's "
    "for word error. Ratings are compared by Wilcoxon's signed-rank test, paired by "
    "listener and item; typed answers by the same test, paired by item; preferences by the sign "
    "test. Holm's method corrects p within each table. Answers are taken as independent, so the "
    "results apply to these listeners and these sentences. A repeated question counts only "
    "towards consistency."
)


def report_files(results: Results, language: str) -> dict[str, str]:
    """Return each file's content by its name."""
    misheard = (
        [
            *(one.material, one.system, one.word, bracketed(one.phones, one.lost), one.heard),
            *(bracketed(one.heard_phones, one.gained), one.times, one.hearings, shares(one.shares)),
            " | ".join(one.prompts),
        ]
        for one in results.misheard
    )
    headings = "material system word phones heard heard_phones times hearings shares prompts"
    return {
        "report.html": _html(results, language),
        "scores.csv": scores_csv([results]),
        "comparisons.csv": _records_csv(SystemComparison, results.comparisons),
        "listeners.csv": _records_csv(ListenerSummary, results.listeners),
        "misheard.csv": csv_text([headings.split(), *misheard]),
        "answers.csv": _records_csv(ScoredAnswer, results.answers),
    }


def scores_csv(tests: Sequence[Results]) -> str:
    rows = ((test.name, *astuple(score)) for test in tests for score in test.scores)
    return csv_text([["test", *(field.name for field in fields(Score))], *rows])


def _records_csv(record_type: Any, records: Iterable[Any]) -> str:
    return csv_text([[field.name for field in fields(record_type)], *map(astuple, records)])


def _html(results: Results, language: str) -> str:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    head = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f"<title>{escape(results.name)}</title>\n"
        f"<style>\n{asset('style.css')}{asset('report.css')}</style>\n</head>\n<body>\n<main>"
    )
    return "\n".join([head, *_body(results, language), "</main>\n</body>\n</html>\n"])


def _body(results: Results, language: str) -> Iterator[str]:
    tables = Tables()
    counted = sum(one.counted and one.answered > 0 for one in results.listeners)
    facts = f"Designed {results.created[:10]} · {', '.join(results.systems)} · Listeners: {counted}"
    yield f"<h1>Listening test <bdi>{escape(results.name)}</bdi></h1>"
    yield f'<p class="muted">{escape(facts)}</p>'
    yield from (f'<p class="problem">{escape(note)}</p>' for note in results.notes)
    if not results.scores:
        yield "<p>There are no answers to count yet.</p>"
    for part in results.parts:
        yield f"<h2>{tables.part(*part)}</h2>"
        for by in GroupBy:
            if not (scores := scores_of(results, part, by)):
                continue
            section = chart_svg(scores, tables, _COLOURS, 760, "system-ui, sans-serif")
            section += _table(tables.scores(scores))
            if by is GroupBy.SYSTEM:
                yield section
                yield _table(tables.comparisons(comparisons_of(results, part)))
            else:
                yield f"<details><summary>By {by}</summary>{section}</details>"
    if results.misheard:
        words = tables.misheard(results)
        rows = [
            [*row[:-1], shares(one.shares, "\n"), "\n".join(one.prompts)]
            for row, one in zip(words.rows, results.misheard, strict=True)
        ]
        yield "<h2>Misheard words</h2>"
        yield '<p class="muted">Brackets mark the phones that differ.</p>'
        in_language = dict.fromkeys((0, 2, len(words.headings)), language)
        yield _table(Table([*words.headings, "Prompts that would help"], rows), in_language)
    if results.listeners:
        yield f"<h2>Listeners</h2>{_table(tables.listeners(results))}"
    yield f'<h2>Method</h2><p class="muted">{_METHOD}</p>'


def _table(table: Table, languages: dict[int, str] | None = None) -> str:
    def cell(column: int, text: str) -> str:
        language = (languages or {}).get(column)
        marks = f' lang="{escape(language)}"' if language else ""
        return f"<td><bdi{marks}>{escape(text)}</bdi></td>"

    head = "".join(f"<th>{escape(heading)}</th>" for heading in table.headings)
    rows = ("".join(cell(*one) for one in enumerate(row)) for row in table.rows)
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    return f'<div class="table"><table>\n<tr>{head}</tr>\n{body}</table></div>' if body else ""
