"""A report as PDF. All text reaches the template as JSON, so none of it is read as markup."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import typst

from hazop.records.serializers import Data
from hazop.reports.parts import Cell, Column, Paragraph, Part, Report, Table
from reliability.drawing.text import clean
from reliability.formats.figures import figure

TEMPLATE = Path(__file__).with_name("report.typ")
ROWS = 1500
LONGEST = 3000


def write_pdf(report: Report) -> bytes:
    sections = [
        {
            "title": section.title,
            "landscape": section.landscape,
            "parts": [shown for part in section.parts for shown in _parts(part)],
        }
        for section in report.sections
    ]
    data = {
        "title": clean(report.title),
        "description": _text(report.description),
        "status": clean(report.status),
        "approved": report.approved,
        "facts": [[name, _text(value)] for name, value in report.facts],
        "warnings": list(map(_text, report.warnings)),
        "sections": sections,
    }
    return typst.compile(TEMPLATE.read_bytes(), sys_inputs={"report": json.dumps(data)})


def _parts(part: Part) -> Iterator[Data]:
    if getattr(part, "only", None) == "xlsx":
        return
    if isinstance(part, Table):
        yield _table(part)
        if len(part.rows) > ROWS:
            left = f"{len(part.rows) - ROWS:,} more rows are left out here."
            yield from _parts(Paragraph(f"{left} The Excel report has them all.", warning=True))
        return
    fields = asdict(part)
    texts = {name: _text(fields[name]) for name in ("text", "title", "heading") if name in fields}
    yield fields | texts | {"kind": type(part).__name__.lower()}


def _table(table: Table) -> Data:
    rows: list[Data] = []
    above, first = None, int(table.grouped)
    for i, row in enumerate(table.rows[:ROWS]):
        cells = [_cell(cell, column) for cell, column in zip(row, table.columns, strict=True)]
        group = cells[0] if table.grouped and row[0] != above else None
        above = row[0]
        rows.append({"cells": cells[first:], "group": group, "alarming": i in table.alarming})
    columns = list(map(asdict, table.columns[first:]))
    _drop_repeated_codes(columns, [row["cells"] for row in rows])
    return {"kind": "table", "columns": columns, "rows": rows}


def _drop_repeated_codes(columns: list[Data], rows: list[list[str]]) -> None:
    """Events that are named in plain words would stand twice, side by side."""
    if len(columns) < 2 or columns[1]["heading"] not in ("Code", "Codes"):
        return
    for cells in rows:
        if cells[0].replace("\nAND ", "\n") == cells[1]:
            cells[1] = ""
    if not any(cells[1] for cells in rows):
        columns[0]["width"] += columns.pop(1)["width"]
        for cells in rows:
            del cells[1]


def _cell(cell: Cell, column: Column) -> str:
    if cell is None or isinstance(cell, str):
        return _text(cell or "")
    if column.style == "share":
        return "<0.1%" if 0 < cell < 0.001 else f"{cell:.1%}"
    return figure(cell) if column.style == "figure" else f"{cell:,.10g}"


def _text(text: str) -> str:
    cut = " … (cut short: the Excel report has all of it)" * (len(text) > LONGEST)
    return "\n".join(map(clean, text[:LONGEST].splitlines())) + cut
