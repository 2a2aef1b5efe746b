"""Cut the rest of a directive into its parts, keeping the column of each."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from reliability.formats.equations.tokens import (
    Token,
    UnreadableError,
    brief,
    tokenise,
    unexpected,
    unquoted,
)
from reliability.logic.names import plain

_QUOTED = r'"(?:[^"]|"")*+"'
_QUOTE = re.compile(r'["“”„]')


def quoted(text: str) -> str:
    return '"' + _QUOTE.sub(r"\g<0>\g<0>", " ".join(text.split())) + '"'


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a line. `plain` is the whole line without a word processor's signs."""

    line: str
    plain: str
    start: int
    end: int

    @classmethod
    def of(cls, line: str, start: int = 0, end: int | None = None) -> "Span":
        return cls(line, plain(line), 0, 0).part(start, len(line) if end is None else end)

    def part(self, start: int, end: int) -> "Span":
        """A stretch of the same line, less the spaces around it."""
        text = self.plain[start:end]
        start += len(text) - len(text.lstrip())
        return replace(self, start=start, end=start + len(text.strip()))

    @property
    def text(self) -> str:
        return self.plain[self.start : self.end]

    @property
    def token(self) -> Token:
        return Token("other", self.text, self.start, self.end)

    @property
    def is_quoted(self) -> bool:
        return re.fullmatch(_QUOTED, self.text) is not None

    def fault(self, message: str, hint: str = "") -> UnreadableError:
        return UnreadableError(self.token, message, hint)

    def split(self, separator: str) -> list["Span"]:
        """Cut at a pattern, wherever that stands outside quotes and brackets."""
        parts, start, depth = [], self.start, 0
        pattern = re.compile(rf"{_QUOTED}|(?P<cut>{separator})|(?P<in>[(\[])|(?P<out>[)\]])")
        for match in pattern.finditer(self.plain, self.start, self.end):
            if match.lastgroup == "cut" and not depth:
                parts.append(self.part(start, match.start()))
                start = match.end()
            depth = max(0, depth + (match.lastgroup == "in") - (match.lastgroup == "out"))
        return [*parts, self.part(start, self.end)]

    def halves(self, separator: str, form: str) -> tuple["Span", "Span"]:
        """What stands before and after the first separator. `form` shows a right line."""
        left, *right = self.split(separator)
        if not right:
            raise self.fault(f"A “{separator.split('|')[0]}” is missing.", f"Write {form}.")
        return left, self.part(right[0].start, self.end)

    def options(self, known: Collection[str]) -> tuple["Span", dict[str, "Span"]]:
        """The main part, and each `; key = value` after it."""
        main, *rest = self.split(";")
        keys = {key.lower(): key for key in known}
        found: dict[str, Span] = {}
        for option in rest:
            hint = f"Write one of {', '.join(known)}." if known else "Remove it."
            word, *values = option.split("=")
            key = keys.get("-".join(word.text.lower().split()))
            if key is None:
                raise word.fault(f"“{brief(word.text)}” is not an option here.", hint)
            if key in found or not values:
                raise word.fault(f"Give {key} one value.", f"Write ; {key} = …")
            found[key] = option.part(values[0].start, option.end)
        return main, found

    def tokens(self) -> list[Token]:
        tokens, _ = tokenise(self.line[self.start : self.end])
        return [Token(t.kind, t.text, t.start + self.start, t.end + self.start) for t in tokens]

    def event(self) -> Token:
        tokens = self.tokens()
        if tokens[0].kind == "end":
            raise self.fault("A name is missing here.")
        if tokens[0].kind != "name":
            raise unexpected(tokens, 0, "a name")
        if tokens[1].kind != "end":
            hint = 'Put a name that holds signs, or goes on after its code, in "quotes".'
            raise self.fault(f"“{brief(self.text)}” is not one name.", hint)
        return tokens[0]

    def name(self) -> str:
        """The name of something that is no event, which may be a bare number."""
        return self.text if self.text.isdecimal() else self.event().text

    def words(self) -> str:
        """Free text, in quotes or not."""
        written = self.line[self.start : self.end]
        return unquoted(written) if self.is_quoted else " ".join(written.split())
