"""A risk matrix, and what it makes of a rank.

A rank is stored as it was written, so one from another team's matrix is never lost.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

Data = dict[str, Any]

AXES = {"severity": "severities", "likelihood": "likelihoods"}
STAGES = {
    "before_safeguards": "Before safeguards",
    "after_safeguards": "After safeguards",
    "after_actions": "After actions",
}
RANK_FIELDS = [f"{axis}_{stage}" for stage in STAGES for axis in AXES]
COLOURS = ["green", "yellow", "orange", "red", "purple", "blue", "grey"]
MOST_LEVELS = 10


def rank_key(text: str) -> str:
    """Case and spacing do not tell ranks apart, nor does a spreadsheet's "4.0" for 4."""
    key = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", key)


def label(level: Data) -> str:
    return f"{level['code']} {level['name']}"


def spellings(level: Data) -> set[str]:
    return set(map(rank_key, [level["code"], level["name"], label(level)]))


@dataclass(frozen=True)
class Matrix:
    """Levels and classes run from the lowest up. `cells[likelihood][severity]` indexes a class."""

    severities: list[Data]
    likelihoods: list[Data]
    classes: list[Data]
    cells: list[list[int]]
    version: int = field(default=0, compare=False)  # 0: the study has none of its own

    @classmethod
    def of(cls, records: list[Data]) -> "Matrix":
        """From a study's records of this kind, of which there is one at most."""
        if not records:
            return STANDARD
        return cls(**{name: records[0].get(name, 0) for name in cls.__dataclass_fields__})

    def as_json(self) -> Data:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def levels(self, axis: str) -> list[Data]:
        return getattr(self, AXES[axis])

    @cached_property
    def _indices(self) -> dict[tuple[str, str], int]:
        return {
            (axis, spelling): index
            for axis in AXES
            for index, level in enumerate(self.levels(axis))
            for spelling in spellings(level)
        }

    def index(self, axis: str, rank: str) -> int | None:
        return self._indices.get((axis, rank_key(rank)))

    def level(self, axis: str, rank: str) -> Data | None:
        index = self.index(axis, rank)
        return None if index is None else self.levels(axis)[index]

    def risk(self, severity: str, likelihood: str) -> Data | None:
        """The risk class, where both ranks fit a level."""
        column, row = self.index("severity", severity), self.index("likelihood", likelihood)
        return None if column is None or row is None else self.classes[self.cells[row][column]]

    def misfits(self, severity: str, likelihood: str) -> bool:
        ranks = zip(AXES, (severity, likelihood), strict=True)
        return any(rank and self.index(axis, rank) is None for axis, rank in ranks)

    def ranking(self, severity: str, likelihood: str) -> Data:
        """A pair of ranks, for showing."""
        ranks = [f"S {severity}"] * bool(severity) + [f"L {likelihood}"] * bool(likelihood)
        return {
            "ranks": ", ".join(ranks),
            "risk": self.risk(severity, likelihood),
            "misfit": self.misfits(severity, likelihood),
        }


def _rows(names: str, *rows: tuple[Any, ...]) -> list[Data]:
    return [dict(zip(names.split(), row, strict=True)) for row in rows]


# Studies with no matrix of their own rank by this one, so it must never change.
STANDARD = Matrix(
    severities=_rows(
        "code name description",
        ("1", "Slight", "First aid; no release; no loss of production"),
        ("2", "Minor", "Medical treatment; a small release, contained on site"),
        ("3", "Serious", "Lost-time injury; a release that must be reported"),
        ("4", "Major", "One death or lasting disability; harm off site"),
        ("5", "Catastrophic", "Several deaths; lasting harm off site"),
    ),
    likelihoods=_rows(
        "code name description per_year",
        ("1", "Remote", "Barely heard of in the industry", 1e-4),
        ("2", "Unlikely", "Has happened in the industry", 1e-3),
        ("3", "Possible", "Could happen in the life of the plant", 1e-2),
        ("4", "Likely", "Expected in the life of the plant", 1e-1),
        ("5", "Frequent", "Expected every few years, or more often", None),
    ),
    classes=_rows(
        "name colour description",
        ("Low", "green", "Broadly acceptable"),
        ("Medium", "yellow", "Tolerable if as low as reasonably practicable"),
        ("High", "orange", "Reduce the risk, by an agreed date"),
        ("Extreme", "red", "Intolerable: do not operate like this"),
    ),
    cells=[[0, 0, 0, 1, 1], [0, 0, 1, 1, 2], [0, 1, 1, 2, 3], [1, 1, 2, 3, 3], [1, 2, 3, 3, 3]],
)
