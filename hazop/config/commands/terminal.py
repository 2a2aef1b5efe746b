"""Tables and a progress bar, for people at a terminal."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

_BAR = 30
_WIDEST = 60


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A heading that ends in ">" aligns right. Empty columns, and an empty table, are left out."""
    body = [[_printable(cell) for cell in row] for row in rows]
    columns = []
    for heading, *cells in zip(headings, *body, strict=True):
        if any(cells):
            words = heading.removesuffix(">")
            width = max(len(words), *(min(len(cell), _WIDEST) for cell in cells))
            align = str.rjust if heading.endswith(">") else str.ljust
            columns.append([align(cell, width) for cell in (words, "-" * width, *cells)])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join([_printable(title), *(f"  {line}" for line in lines)]) if body else ""


def _printable(text: str) -> str:
    """A name must not bring control codes to the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def show(text: str) -> None:
    """Print, whatever the terminal's encoding, and stop quietly if a pipe closes early."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        print(text, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Callable[[float], None] | None]:
    """A function that shows the share done, or None where standard error is no terminal."""
    if not (wanted and sys.stderr.isatty()):
        yield None
        return

    def draw(share: float) -> None:
        bar = "#" * round(_BAR * share)
        print(f"\rAnalysing [{bar:<{_BAR}}] {share:4.0%}", end="", file=sys.stderr, flush=True)

    draw(0)
    try:
        yield draw
    finally:
        print("\r" + " " * (_BAR + 17), end="\r", file=sys.stderr, flush=True)
