"""The manual's pages: their contents, their HTML and their search. There is no Qt here."""

import posixpath
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import resources
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

INDEX = "README.md"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_EXCERPT_LENGTH = 110


@dataclass(frozen=True)
class Location:
    """`page` is a path within the manual, and `anchor` names a heading as GitHub does."""

    page: str
    anchor: str = ""

    def follow(self, link: str) -> "Location | None":
        """Return where a link on this page leads, or None if that is outside the manual."""
        parts = urlsplit(link)
        path = posixpath.join(posixpath.dirname(self.page), unquote(parts.path))
        page = posixpath.normpath(path) if parts.path else self.page
        if parts.scheme or parts.netloc or page.startswith(("..", "/")):
            return None
        return Location(page, unquote(parts.fragment))


@dataclass(frozen=True)
class ContentsEntry:
    """A line of the contents. `group` is the heading that it stands under in the index."""

    group: str
    title: str
    location: Location


@dataclass(frozen=True)
class Section:
    location: Location
    heading: str
    text: str


@dataclass(frozen=True)
class SearchHit:
    location: Location
    title: str
    excerpt: str


class ManualPage:
    def __init__(self, page: str, markdown: str) -> None:
        self.location = Location(page)
        self._tokens = _MARKDOWN.parse(markdown)
        self.sections = list(self._sections())
        self.title = self.sections[0].heading if self.sections else page

    def _sections(self) -> Iterator[Section]:
        starts = [n for n, token in enumerate(self._tokens) if token.type == "heading_open"]
        used: Counter[str] = Counter()
        for start, end in zip(starts, [*starts[1:], None], strict=False):
            heading = _plain_text(self._tokens[start + 1 : start + 2])
            slug = _slug(heading)
            anchor = f"{slug}-{used[slug]}" if used[slug] else slug
            used[slug] += 1
            self._tokens[start].attrSet("id", anchor)
            text = _plain_text(self._tokens[start + 2 : end])
            yield Section(Location(self.location.page, anchor), heading, text)

    def html(self) -> str:
        return str(_MARKDOWN.renderer.render(self._tokens, _MARKDOWN.options, {}))

    def links(self) -> Iterator[tuple[str, str, str]]:
        """Yield each link and picture as (the heading above it, its text, its URL)."""
        heading = ""
        for before, token in zip(self._tokens, self._tokens[1:], strict=False):
            heading = _plain_text([token]) if before.type == "heading_open" else heading
            parts = token.children or []
            for number, part in enumerate(parts):
                if part.type == "image":
                    yield heading, part.content, str(part.attrs["src"])
                elif part.type == "link_open":
                    end = next(n for n in range(number, len(parts)) if parts[n].nesting < 0)
                    yield heading, _plain_text(parts[number:end]), str(part.attrs["href"])


class Manual:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or _bundled_folder()
        pages = (path.relative_to(self.folder).as_posix() for path in self.folder.rglob("*.md"))
        self.documents = {
            page: ManualPage(page, (self.folder / page).read_text("utf-8", errors="replace"))
            for page in sorted(pages)
        }

    @cached_property
    def contents(self) -> list[ContentsEntry]:
        """The pages that the index links to under its second-level headings, in its order."""
        index, entries = self.documents.get(INDEX), dict[Location, ContentsEntry]()
        for heading, words, link in index.links() if index else ():
            location = Location(INDEX).follow(link)
            if index and heading != index.title and location and location.page in self.documents:
                entries.setdefault(location, ContentsEntry(heading, words, location))
        return list(entries.values())

    def location_for(self, step: str) -> Location:
        """Return the page that the index lists under a step's name, or else the index."""
        named = (entry.location for entry in self.contents if entry.title.casefold() == step)
        return next(named, Location(INDEX))

    def search(self, query: str) -> list[SearchHit]:
        """Return the sections that hold every word of `query`, the most relevant first."""
        patterns = word_patterns(query)
        phrase, scored = " ".join(query.casefold().split()), []
        for document in self.documents.values() if patterns else ():
            for section in document.sections:
                title = " › ".join(dict.fromkeys([document.title, section.heading]))
                whole = f"{title} {section.text}"
                if all(pattern.search(whole) for pattern in patterns):
                    score = 4 * (phrase in whole.casefold()) + sum(
                        6 * bool(pattern.search(section.heading))
                        + min(len(pattern.findall(whole)), 4)
                        for pattern in patterns
                    )
                    hit = SearchHit(section.location, title, _excerpt(section.text, patterns))
                    # The index only links to other pages, so it ranks last.
                    scored.append((0 if section.location.page == INDEX else score, hit))
        return [hit for _, hit in sorted(scored, key=lambda pair: -pair[0])]


def word_patterns(query: str) -> list[re.Pattern[str]]:
    """Return a pattern for each word, which finds it at the start of a word in any case."""
    words = unicodedata.normalize("NFC", query).split()
    return [re.compile(rf"(?<![^\W_]){re.escape(word)}", re.IGNORECASE) for word in words]


def _bundled_folder() -> Path:
    """A wheel carries the pages among its resources, and a checkout has them in `docs`."""
    package = Path(str(resources.files("voicewright_resources")))
    return package / "manual" if (package / "manual").is_dir() else package.parents[1] / "docs"


def _plain_text(tokens: Sequence[Token]) -> str:
    def text(token: Token) -> str:
        if token.type == "inline":
            return "".join(map(text, token.children or []))
        is_gap = not token.content and (token.block or token.type.endswith("break"))
        return " " if is_gap else token.content

    return " ".join("".join(map(text, tokens)).split())


def _slug(heading: str) -> str:
    characters = (c for c in heading.lower() if c in "-_ " or unicodedata.category(c)[0] in "LMN")
    return "".join(characters).replace(" ", "-")


def _excerpt(text: str, patterns: Sequence[re.Pattern[str]]) -> str:
    first = min((match.start() for p in patterns if (match := p.search(text))), default=0)
    start = text.rfind(" ", 0, max(first - _EXCERPT_LENGTH // 4, 0)) + 1
    part = text[start : start + _EXCERPT_LENGTH]
    if start + _EXCERPT_LENGTH < len(text):
        part = f"{part.rsplit(' ', 1)[0]}…"
    return f"…{part}" if start else part
