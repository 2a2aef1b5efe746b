"""Lines that start with `@`. A new one is one more row of DIRECTIVES."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from reliability.errors import Place
from reliability.formats.equations.draft import Draft
from reliability.formats.equations.tokens import Token, read_names


class Directive(NamedTuple):
    # From the line and its tokens after the word: the arguments, and the tokens that name events.
    # It raises UnreadableError.
    read: Callable[[str, list[Token]], tuple[Any, list[Token]]]
    # Called in line order with those arguments.
    apply: Callable[[Draft, Any, Place], None]


def _read_events(text: str, tokens: list[Token]) -> tuple[tuple[str, ...], list[Token]]:
    return read_names(tokens, 0, ","), tokens[::2]


def _declare_loop(reading: str, draft: Draft, names: tuple[str, ...], place: Place) -> None:
    draft.readings += [(draft.spelling[name], reading, place) for name in names]


DIRECTIVES = {
    "cause": Directive(_read_events, partial(_declare_loop, "cause")),
    "supply": Directive(_read_events, partial(_declare_loop, "supply")),
}
