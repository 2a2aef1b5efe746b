"""Cause and symptom equations (Jones and Lihou). The language is in docs/equations.md."""

from reliability.formats.equations.lines import Line, Mention, parse_line
from reliability.formats.equations.reader import read_equations
from reliability.formats.equations.writer import write_equations, write_formula, write_name

__all__ = [
    "Line",
    "Mention",
    "parse_line",
    "read_equations",
    "write_equations",
    "write_formula",
    "write_name",
]
