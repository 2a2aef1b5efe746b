"""One line of a study, read on its own."""

import re
from typing import Any, Literal, NamedTuple

from reliability import limits
from reliability.errors import Place, Problem
from reliability.formats.equations.directives import DIRECTIVES
from reliability.formats.equations.formulas import read_formula
from reliability.formats.equations.spans import Span
from reliability.formats.equations.tokens import (
    Token,
    UnreadableError,
    brief,
    has_more_tokens,
    read_names,
    tokenise,
    unexpected,
)
from reliability.formats.numbers import read_number
from reliability.logic.model import Formula, Op, joined
from reliability.logic.names import plain

Kind = Literal["blank", "comment", "heading", "cause", "symptom", "value", "directive", "broken"]

_START = re.compile(
    r"\s*+(?:@(?P<directive>[\w-]*+)|\( *+(?P<label>[\w.-]{1,20}+) *+\)|(?P<item>\d{1,6})[.)]\s)?"
)
_RULE = re.compile(r"\s*+[-=*_]{3,}+\s*+")
_NUMERIC = re.compile(r"(?=[^eExX])[-+\d.,/%^*⁻⁰¹²³⁴-⁹eExX\s]*+")
_RATE = re.compile(r"[\d.,]++(?:e[+-]?\d++)? *+(?:/|per ) *+[a-z]++", re.IGNORECASE)
# Most lines are of these forms, which are read here without tokens in a third of the time.
_USUAL_NAME = r"(?!(?i:atleast|not|xor|true|false)\()[A-Za-z]\w*+(?:-\w++)*+(?:\(-?\w++\))?+"
_USUAL = re.compile(
    rf"({_USUAL_NAME}) *+= *+(?:(0\.\d{{1,20}}|[1-9](?:\.\d{{1,20}})?[eE]-0?[1-9]\d?)"
    rf"|({_USUAL_NAME}(?: *+[+*] *+{_USUAL_NAME})*+)) *+",
    re.ASCII,
)
_USUAL_MENTION = re.compile(r"[^ =+*]++")
_OPERATORS = frozenset(("=", "dash", "+", "*", "(", "call"))


class Mention(NamedTuple):
    """An event's name where it stands in a line. Columns count from 1."""

    name: str
    column: int
    length: int


class Line(NamedTuple):
    """`name` is the left side, a heading's text or a directive's word.

    A broken line has a `name` only if it starts with a sound `NAME =`. A broken directive has
    its word and the rest of its text as `arguments`. The places of `problems` hold the column
    alone.
    """

    kind: Kind
    name: str = ""
    formula: Formula | None = None
    effects: tuple[str, ...] = ()
    value: float | None = None
    arguments: Any = None  # what a directive's own reader made of the rest of the line
    mentions: tuple[Mention, ...] = ()
    label: str = ""
    comment: str = ""
    problems: tuple[Problem, ...] = ()


def parse_line(text: str) -> Line:
    """Read one line. A faulty one comes back as "broken", with the reason in `problems`.

    >>> parse_line("L1(11) - N2(11) * N5(11)  # no feed").effects
    ('N2(11)', 'N5(11)')
    """
    if has_more_tokens(text, limits.LINE_PARTS):
        message = f"The line has more than {limits.LINE_PARTS:,} names and signs."
        return Line("broken", problems=(Problem("too-large", message, hint="Split it."),))
    usual = _USUAL.fullmatch(text)
    return _usual_line(usual) if usual else _any_line(text)


def _usual_line(match: re.Match[str]) -> Line:
    name, value, causes = match.groups()
    if value:
        return Line("value", name, value=float(value), mentions=(Mention(name, 1, len(name)),))
    found = _USUAL_MENTION.finditer(match.string)
    mentions = tuple([Mention(each[0], each.start() + 1, len(each[0])) for each in found])
    terms = [joined(Op.AND, term.split("*")) for term in causes.replace(" ", "").split("+")]
    return Line("cause", name, joined(Op.OR, terms), mentions=mentions)


def _any_line(text: str) -> Line:
    clean = text if text.isascii() else plain(text)
    start = _START.match(clean)
    assert start  # every part of the pattern is optional
    tokens, note = tokenise(text, start.end())
    comment = note.text.strip() if note else ""
    if len(tokens) == 1 and not start.lastgroup:
        return Line("comment" if note else "blank", comment=comment)
    if _RULE.fullmatch(clean):
        return Line("comment")
    fields: dict[str, Any]
    try:
        if start["directive"] is not None:
            fields = _directive(text, start, tokens)
        elif any(token.kind in ("=", "dash") for token in tokens):
            fields = _equation(text, tokens)
        else:
            return Line("heading", _heading(text, start, tokens, note), comment=comment)
    except UnreadableError as error:
        defines = start["directive"] is None and [t.kind for t in tokens[:2]] == ["name", "="]
        fields = {
            "kind": "broken",
            "name": tokens[0].text if defines else "",
            "problems": (Problem(error.kind, error.message, _place(error.token), error.hint),),
        }
        if start["directive"] is not None:
            rest = text[start.end() : tokens[-1].end]
            fields |= {"arguments": (start["directive"].lower(), rest), "mentions": ()}
    else:
        if note and note.text[:1].isdigit():
            hint = 'In a name, write "Pump #2" in quotes. In a comment, write # 2.'
            message = f"“#{brief(note.text)}” is read as a comment."
            fields["problems"] = (Problem("comment", message, _place(note), hint, "warning"),)
    named = tokens[:1] if fields["kind"] == "value" else tokens
    if "mentions" not in fields:
        fields["mentions"] = tuple(
            [Mention(t.text, t.start + 1, t.end - t.start) for t in named if t.kind == "name"]
        )
    return Line(label=start["label"] or start["item"] or "", comment=comment, **fields)


def _place(token: Token) -> Place:
    return Place(column=token.start + 1, length=token.end - token.start)


def _directive(text: str, start: re.Match[str], tokens: list[Token]) -> dict[str, Any]:
    word = start["directive"].lower()
    token = Token("other", word, start.start("directive") - 1, start.end())
    if word not in DIRECTIVES:
        known = ", ".join(f"@{name}" for name in DIRECTIVES)
        raise UnreadableError(token, f"@{brief(word)} is not known.", f"Write one of {known}.")
    arguments, events = DIRECTIVES[word].read(Span.of(text, start.end(), tokens[-1].end))
    mentions = tuple(Mention(t.text, t.start + 1, t.end - t.start) for t in events)
    return {"kind": "directive", "name": word, "arguments": arguments, "mentions": mentions}


def _heading(text: str, start: re.Match[str], tokens: list[Token], note: Token | None) -> str:
    if note and note.text[:1].isdigit() and re.search("[=→]|->| - ", plain(note.text)):
        raise UnreadableError(
            note,
            "# starts a comment, which hides this equation.",
            'Put a name that holds # in quotes: "Pump #2".',
        )
    if len(tokens) == 2 and tokens[0].kind == "name" and plain(text[tokens[0].start]) == '"':
        return tokens[0].text
    if any(t.kind in _OPERATORS or t.text.endswith(")") for t in tokens):
        raise UnreadableError(
            Token("other", "", tokens[0].start, tokens[-1].end),
            "The line has no “=” and no “-”.",
            'An equation stays on one line. Put a heading with brackets or signs in "quotes".',
        )
    return " ".join(text[start.start() : tokens[-1].end].split()).lstrip("\ufeff")


def _equation(text: str, tokens: list[Token]) -> dict[str, Any]:
    if tokens[0].kind != "name":
        raise unexpected(tokens, 0, "an event")
    name = tokens[0].text
    if tokens[1].kind == "dash":
        if plus := next((token for token in tokens if token.kind == "+"), None):
            raise UnreadableError(
                plus,
                "A symptom equation cannot hold +.",
                "Join its effects with *: the event causes each of them. For causes, write =.",
            )
        return {"kind": "symptom", "name": name, "effects": read_names(tokens, 2, "*")}
    if tokens[1].kind != "=":
        raise unexpected(tokens, 1, "“=” or “-”")
    if (value := _value(text, tokens)) is not None:
        return {"kind": "value", "name": name, "value": value}
    return {"kind": "cause", "name": name, "formula": read_formula(tokens, 2)}


def _value(text: str, tokens: list[Token]) -> float | None:
    """The probability on the right side, or None if that is not meant as a number."""
    written = text[tokens[2].start : tokens[-1].end]
    if not written or written[0].isalpha():
        return None
    token = Token("number", written, tokens[2].start, tokens[-1].end)
    if _RATE.fullmatch(plain(written)):
        raise UnreadableError(
            token,
            f"“{brief(written)}” is a rate, not a probability.",
            f"Write @value {brief(text[tokens[0].start : tokens[0].end])} = rate(1e-5), per hour, "
            "or give the event a generic set.",
            "value",
        )
    try:
        value = read_number(written)
    except ValueError as error:
        if any(map(str.isdigit, written)) and _NUMERIC.fullmatch(plain(written)):
            hint = "Write a probability such as 0.01, 1e-3, 0.1% or 1/1000."
            raise UnreadableError(token, str(error), hint) from None
        return None
    if not 0 <= value <= 1:
        message = f"A probability lies between 0 and 1, not {brief(written)}."
        raise UnreadableError(token, message, "Add % if it is a percentage.", "value")
    return abs(value)
