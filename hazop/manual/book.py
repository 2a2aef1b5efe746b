"""The pages of `docs/` as HTML, and the README's tables of them as the contents."""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

PICTURES = {".png": "image/png", ".jpg": "image/jpeg", ".svg": "image/svg+xml"}
CONTENTS = "Manual"  # the README's heading above the tables
_ROW = re.compile(r"^\| \[(.+?)]\(docs/([\w-]+)\.md\) \| (.*) \|$", re.MULTILINE)

_markdown = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])


@dataclass
class Section:
    level: int
    title: str
    anchor: str
    text: str = ""


@dataclass(frozen=True)
class Page:
    name: str
    html: str
    sections: list[Section]
    # Every link and picture as it was written, for checking.
    links: list[str] = field(repr=False)

    @property
    def title(self) -> str:
        return self.sections[0].title if self.sections else self.name


@dataclass(frozen=True)
class Listing:
    group: str
    name: str
    title: str
    subject: str


def folder() -> Path:
    return settings.ASSETS / "docs"


def address(topic: str) -> str:
    """Where "risk#actions" is served."""
    name, mark, anchor = topic.partition("#")
    return reverse("help-page", args=[name]) + mark + anchor


@cache
def pages() -> dict[str, Page]:
    return {path.stem: read(path.stem, path.read_text("utf-8")) for path in _files("*.md")}


@cache
def pictures() -> dict[str, Path]:
    found = (path for path in _files("**/*") if path.suffix in PICTURES)
    return {path.relative_to(folder()).as_posix(): path for path in found}


@cache
def contents() -> list[Listing]:
    """Under each heading a table, whose rows name a page and then its subject."""
    readme = (settings.ASSETS / "README.md").read_text("utf-8")
    groups = readme.partition(f"\n## {CONTENTS}\n")[2].partition("\n## ")[0].split("\n### ")
    return [
        Listing(group, name, title, _plain(_markdown.parseInline(subject)[0]))
        for group, _, table in (each.partition("\n") for each in groups)
        for title, name, subject in _ROW.findall(table)
    ]


def read(name: str, text: str) -> Page:
    tokens = _markdown.parse(text)
    sections, links = list(_sections(tokens)), []
    for token in tokens:
        if token.tag in ("table", "code") and token.nesting >= 0:
            # What scrolls sideways must be in the keyboard's reach.
            token.attrSet("tabindex", 0)
        links += _relink(token.children or [])
    return Page(name, _markdown.renderer.render(tokens, _markdown.options, {}), sections, links)


def _files(pattern: str) -> list[Path]:
    return sorted(folder().glob(pattern))


def _plain(inline: Token) -> str:
    return "".join(" " if part.tag == "br" else part.content for part in inline.children or [])


def _sections(tokens: list[Token]) -> Iterator[Section]:
    """Gives each heading the anchor that GitHub would, so that one link serves in both places."""
    used: Counter[str] = Counter()
    section = None
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        if token.type == "heading_open" and following:
            title = _plain(following)
            stem = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            section = Section(
                int(token.tag[1]), title, f"{stem}-{used[stem]}" if used[stem] else stem
            )
            used[stem] += 1
            token.attrSet("id", section.anchor)
            yield section
        elif section and token.content:
            words = _plain(token) if token.type == "inline" else token.content
            if section.text or words != section.title:
                section.text += f"{words} "


def _relink(parts: list[Token]) -> list[str]:
    written = []
    for place, part in enumerate(parts):
        if key := {"link_open": "href", "image": "src"}.get(part.type):
            written.append(str(part.attrs[key]))
            if served := _served(written[-1]):
                part.attrSet(key, served)
            elif part.type == "link_open":
                # A file of the checkout, which an installation lacks: its name stays as text.
                closing = next(later for later in parts[place:] if later.type == "link_close")
                part.hidden = closing.hidden = True
    return written


def _served(link: str) -> str | None:
    url = urlsplit(link)
    if url.scheme or not url.path:
        return link
    path = posixpath.normpath(posixpath.join("docs", url.path))
    if path == "README.md":
        return reverse("help")
    if page := re.fullmatch(r"docs/([\w-]+)\.md", path, re.ASCII):
        return address(f"{page[1]}#{url.fragment}".rstrip("#"))
    picture = path.removeprefix("docs/")
    return reverse("help-picture", args=[picture]) if picture in pictures() else None
