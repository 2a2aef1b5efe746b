"""Scenarios: each consequence of the worksheet, with the cause, deviation and node above it."""

from hazop.records.serializers import Data
from hazop.worksheets.matrix import STAGES, Matrix
from hazop.worksheets.outline import REMOVED, Outline, Source, grouped, outline_of, rows_of


def scenarios_of(source: Source) -> dict[str, Data]:
    consequences = rows_of(source, "consequences")
    return scenarios_in(outline_of(source), consequences) if consequences else {}


def scenarios_in(outline: Outline, consequences: list[Data]) -> dict[str, Data]:
    """By id, in the worksheet's order. `node`, `deviation` and `cause` are in words."""
    below = grouped(consequences, "cause")
    found: dict[str, Data] = {}
    for cause in outline.causes.values():
        deviation = outline.deviations[cause["deviation"]]
        node, words = outline.nodes[deviation["node"]]["name"], deviation["words"]
        said = cause["words"] + " (no longer in the equations)" * (cause["state"] == REMOVED)
        repeats = words.lower().startswith(f"{node.lower()}:")
        above = {
            "node": node,
            "deviation": words,
            "cause": said,
            "where": " › ".join(filter(None, ["" if repeats else node, words, said])),
            "frequency": cause["frequency"],
        }
        found |= {row["id"]: row | above for row in below[cause["id"]]}
    return found


def rankings(matrix: Matrix, scenario: Data) -> list[Data]:
    return [matrix.ranking(scenario[f"severity_{s}"], scenario[f"likelihood_{s}"]) for s in STAGES]
