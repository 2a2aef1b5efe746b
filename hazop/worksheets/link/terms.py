"""The OR-terms of one line, where they stand in it, and how a cell's text becomes one."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from reliability.formats.equations import Line, parse_line, write_formula, write_name
from reliability.formats.equations.renaming import joined, renamed_line
from reliability.formats.equations.spans import quoted
from reliability.formats.equations.tokens import tokenise
from reliability.logic.model import Formula, Gate, Op, walk
from reliability.logic.names import name_key, plain

# Enough for the lines of the studies that are open at one time.
REMEMBERED = 50_000
_AND = re.compile(r"\s+AND\s+")


class Term(NamedTuple):
    text: str
    formula: Formula
    key: str  # the same for two spellings, and for two orders of an AND
    names: tuple[str, ...]

    @property
    def factors(self) -> tuple[str, ...]:
        """Its events, if it is one event or a plain AND of several."""
        formula = self.formula
        simple = isinstance(formula, str) or (formula.op, formula.inputs) == (Op.AND, self.names)
        return self.names if simple else ()


class Link(NamedTuple):
    """One cause of one event. `start` and `end` hold the term, or a symptom equation's effect."""

    event: str
    key: str  # of the event
    term: Term
    start: int
    end: int


class Reading(NamedTuple):
    line: Line
    links: tuple[Link, ...]
    keys: tuple[str, ...]  # of the line's mentions


@lru_cache(maxsize=REMEMBERED)
def read_term(text: str) -> Term:
    """Raises ValueError, in words for the user, if this is no formula."""
    line = parse_line(f"X = {text}")
    if line.formula is None or line.comment or line.problems or len(text.splitlines()) > 1:
        why = " ".join(problem.advice for problem in line.problems)
        raise ValueError(why or "Write events, joined by * for AND, on one line.")
    formula = line.formula
    names = tuple(mention.name for mention in line.mentions[1:])
    parts = [
        repr(name_key(part)) if isinstance(part, str) else f"{part.op}{part.k}/{len(part.inputs)}"
        for part in walk(formula)
    ]
    if isinstance(formula, Gate) and formula.inputs == names:
        parts[1:] = sorted(parts[1:])
    written = write_formula(formula)
    if isinstance(formula, Gate) and formula.op is Op.OR and formula.inputs:
        written = f"({written})"
    return Term(written, formula, " ".join(parts), names)


@lru_cache(maxsize=REMEMBERED)
def read_line(text: str) -> Reading:
    """Of a broken cause equation, the terms that can be read by themselves still count."""
    line, links = parse_line(text), []
    if line.kind == "symptom":
        term = read_term(write_name(line.name))
        for name, column, length in line.mentions[1:]:
            links.append(Link(name, name_key(name), term, column - 1, column - 1 + length))
    elif line.name and line.kind in ("cause", "broken"):
        key = name_key(line.name)
        for start, end in _stretches(text, line):
            try:
                links.append(Link(line.name, key, read_term(text[start:end]), start, end))
            except ValueError:
                continue
    return Reading(line, tuple(links), tuple(name_key(each.name) for each in line.mentions))


def _stretches(text: str, line: Line) -> list[tuple[int, int]]:
    """What stands between the signs + that no bracket holds."""
    tokens, _ = tokenise(text, line.mentions[0].column - 1)
    found, depth, first = [], 0, 2
    for i, token in enumerate(tokens[2:], 2):
        depth += (token.kind in ("(", "call")) - (token.kind == ")")
        if token.kind == "end" or (token.kind == "+" and depth <= 0):
            if i > first:
                found.append((tokens[first].start, tokens[i - 1].end))
            first = i + 1
    return found


def without(text: str, link: Link) -> str:
    """The line less one term or effect. If that was its last, only its comment is left."""
    line, links, _ = read_line(text)
    if len(links) == 1 and line.kind != "broken":
        return f"# {line.comment}" if line.comment else ""
    before, after = text[: link.start], text[link.end :]
    if plain(before).rstrip().endswith(("+", "*")):
        return joined(before[: len(plain(before).rstrip()[:-1].rstrip())], after)
    sign = re.match(r"\s*[+*]\s*", plain(after))
    return before + after[sign.end() if sign else 0 :]


def with_names(text: str, names: Mapping[str, str]) -> str:
    """The line with some events renamed. `names` gives the new name by the old one's key."""
    return renamed_line(text, lambda name: names.get(name_key(name)))


def term_with_names(term: str, names: Mapping[str, str]) -> str:
    start = f'"{"-" * 9}" = '
    return with_names(start + term, names).removeprefix(start)


def all_of(names: tuple[str, ...] | list[str]) -> str:
    return " * ".join(write_name(name) for name in names if name_key(name))


def term_of(typed: str, known: Callable[[str], bool]) -> str:
    """The term for what is typed in a cell: an event, several joined by AND, or `=formula`."""
    if typed.startswith("="):
        return read_term(typed[1:].strip()).text
    parts = _AND.split(typed)
    # In a sentence that is all capitals, AND is only a word.
    shouted = typed.isupper() and any(" " in part and not known(part) for part in parts)
    return all_of([typed] if shouted or known(typed) else parts)


def as_typed(term: Term) -> str:
    """What to type for a term whose events are known."""
    typed = " AND ".join(term.factors)
    ambiguous = len(term.factors) > 1 and any(map(_AND.search, term.factors))
    return f"={term.text}" if not typed or ambiguous or typed.startswith("=") else typed


def write_heading(name: str) -> str:
    name = " ".join(name.split())
    line = parse_line(name)
    return name if (line.kind, line.name) == ("heading", name) else quoted(name)
