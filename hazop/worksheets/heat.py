"""Heat maps: how many scenarios stand in each cell of a study's risk matrix."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from django.db.models import Count

from hazop.records.serializers import Data
from hazop.worksheets.kinds.risk import MATRICES
from hazop.worksheets.matrix import RANK_FIELDS, STAGES, Matrix
from hazop.worksheets.models import Consequence, RiskMatrix

UNRANKED, MISFIT = "unranked", "misfit"


def place_of(matrix: Matrix, consequence: Data, stage: str) -> str:
    """Its cell, as "column-row", or why it has none."""
    severity, likelihood = consequence[f"severity_{stage}"], consequence[f"likelihood_{stage}"]
    if matrix.risk(severity, likelihood):
        return f"{matrix.index('severity', severity)}-{matrix.index('likelihood', likelihood)}"
    return MISFIT if matrix.misfits(severity, likelihood) else UNRANKED


def heat_maps(studies: Iterable[int]) -> dict[int, list[Data]]:
    """For each study's id, a map for each stage, in two queries. See heat_map.html."""
    ids, rows = list(studies), defaultdict(list)
    own = {
        m.workspace_id: MATRICES.as_data([m]) for m in RiskMatrix.objects.filter(workspace__in=ids)
    }
    ranks = Consequence.objects.filter(workspace__in=ids).values("workspace", *RANK_FIELDS)
    for row in ranks.annotate(count=Count("pk")).order_by():
        rows[row["workspace"]].append(row)
    return {
        pk: [heat_map(Matrix.of(own.get(pk, [])), rows[pk], s) | {"study": pk} for s in STAGES]
        for pk in ids
    }


def heat_map(matrix: Matrix, consequences: Iterable[Data], stage: str) -> Data:
    """The likeliest row stands first, as it is drawn. A consequence may stand for a `count`."""
    counts = Counter[str]()
    for consequence in consequences:
        counts[place_of(matrix, consequence, stage)] += consequence.get("count", 1)
    rows = [
        {
            "level": likelihood,
            "cells": [
                {
                    "place": f"{column}-{row}",
                    "level": severity,
                    "risk": matrix.classes[matrix.cells[row][column]],
                    "count": counts[f"{column}-{row}"],
                }
                for column, severity in enumerate(matrix.severities)
            ],
        }
        for row, likelihood in enumerate(matrix.likelihoods)
    ]
    return {
        "stage": stage,
        "title": STAGES[stage],
        "severities": matrix.severities,
        "rows": rows[::-1],
        "ranked": counts.total() - counts[UNRANKED] - counts[MISFIT],
        "unranked": counts[UNRANKED],
        "misfits": counts[MISFIT],
    }
