"""The manual's Markdown, as the tests read it."""

import re
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from markdown_it import MarkdownIt

from tests.paths import ROOT

PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


class Fence(NamedTuple):
    """What follows the backticks is a language, and perhaps the name of a file."""

    page: str
    line: int
    language: str
    file: str
    text: str

    def __str__(self):
        return f"{self.page}.md:{self.line}"


def text_of(page):
    return PAGES[page].read_text("utf-8")


@cache
def _tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(text_of(page))


def quoted(text):
    return re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))


def fences(page):
    return [
        Fence(page, token.map[0] + 1, *token.info.partition(" ")[::2], token.content)
        for token in _tokens(page)
        if token.type == "fence"
    ]


def tables(page):
    """The rows below the tables' headers, by the heading that they stand under."""
    found, heading, tokens = {}, "", _tokens(page)
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            heading = following.content
        elif token.type == "tr_open" and following.type == "td_open":
            found.setdefault(heading, []).append([])
        elif token.type == "td_open":
            found[heading][-1].append(following.content)
    return found


def rounds_to(printed, value):
    """Whether a value is the printed one, to the last digit that is printed."""
    number = Decimal(printed.strip("*").replace(",", ""))
    return abs(Decimal(float(value)) - number) <= Decimal("0.5001").scaleb(
        number.as_tuple().exponent
    )
