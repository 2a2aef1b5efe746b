"""Cause and symptom equations (Jones and Lihou). The language is in docs/equations.md."""

from reliability.formats.equations.arithmetic import write_expression
from reliability.formats.equations.directive_lines import (
    read_expression,
    write_group,
    write_label,
    write_path,
    write_tree,
    write_value,
)
from reliability.formats.equations.lines import Line, Mention, parse_line
from reliability.formats.equations.reader import read_equations
from reliability.formats.equations.study_writer import write_equations
from reliability.formats.equations.writer import write_formula, write_name

__all__ = [
    "Line",
    "Mention",
    "parse_line",
    "read_equations",
    "read_expression",
    "write_equations",
    "write_expression",
    "write_formula",
    "write_group",
    "write_label",
    "write_name",
    "write_path",
    "write_tree",
    "write_value",
]
