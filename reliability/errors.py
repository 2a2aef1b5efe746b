"""The one way to report a fault in the input: where, what, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, order=True, slots=True)
class Place:
    """A stretch of one line. Lines and columns count from 1."""

    file: str = ""
    line: int = 1
    column: int = 1
    length: int = 0

    def __str__(self) -> str:
        return f"{self.file or '<input>'}:{self.line}:{self.column}"


@dataclass(frozen=True, slots=True)
class Problem:
    """One finding. `kind` is a stable word for programs, such as "syntax" or "no-value"."""

    kind: str
    message: str
    place: Place = Place()
    hint: str = ""
    severity: Literal["error", "warning", "note"] = "error"
    event: str = ""

    @property
    def advice(self) -> str:
        """The message and the hint, for where the place is plain or means nothing."""
        return f"{self.message} {self.hint}".strip()

    def __str__(self) -> str:
        label = "" if self.severity == "error" else f"{self.severity}: "
        return f"{self.place}: {label}{self.advice}"

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "severity": self.severity,
            "message": self.message,
            "hint": self.hint,
            "event": self.event,
            "file": self.place.file,
            "line": self.place.line,
            "column": self.place.column,
            "length": self.place.length,
        }


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    """Those that are no mere warnings or notes."""
    return [problem for problem in problems if problem.severity == "error"]


class ReliabilityError(Exception):
    """The root of every exception that the library raises on purpose."""


class InputError(ReliabilityError):
    """The input cannot be used. `problems` lists every reason."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @property
    def advice(self) -> str:
        return "\n".join(problem.advice for problem in self.problems)


class TooLargeError(ReliabilityError):
    """An analysis would pass its limit on time or memory."""
