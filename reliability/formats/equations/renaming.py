"""Changing the names in a line, and leaving the rest as it was typed."""

from collections.abc import Callable

from reliability.formats.equations.lines import parse_line
from reliability.formats.equations.spans import quoted
from reliability.formats.equations.writer import write_name
from reliability.logic.names import plain

# Gives an event's new name, or None if it keeps its own.
NewName = Callable[[str], str | None]


def renamed_line(text: str, new_name: NewName) -> str:
    """The line with some events renamed.

    >>> renamed_line("Top = A+B  # A is rare", {"A": "Pump #2"}.get)
    'Top = "Pump #2"+B  # A is rare'
    """
    line = parse_line(text)
    for name, column, length in sorted(line.mentions, key=lambda each: -each.column):
        if new := new_name(name):
            # Among the arguments of a directive, only quotes are sure to keep a name whole.
            written = quoted(new) if line.kind == "directive" else write_name(new)
            text = joined(text[: column - 1] + written, text[column - 1 + length :])
    return text


def joined(before: str, after: str) -> str:
    """Two parts of a line. A closing full stop or a dash must not become part of a name."""
    rest = plain(after)
    if not plain(before).endswith((")", '"')):
        if rest.lstrip().startswith("."):
            return before + after.replace(".", "", 1)
        if rest.startswith("-"):
            return f"{before} {after}"
    return before + after
