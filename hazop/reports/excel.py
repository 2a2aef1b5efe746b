"""A report as a workbook: its words on the first sheet, and a sheet for each table."""

from collections.abc import Iterator, Sequence

from hazop.reports.parts import Cell, Heading, Paragraph, Report, Table
from reliability.formats import workbook

_FORMATS = {"figure": "0.00E+00", "share": "0.0%"}
_LONGEST = 4000  # well within a cell, even if every character must be escaped


def write_excel(report: Report) -> bytes:
    words: list[Sequence[Cell]] = [("Scope", report.description)] if report.description else []
    words += [*report.facts, *(("Warning", text) for text in report.warnings)]
    sheets = []
    for section in report.sections:
        for part in section.parts:
            if isinstance(part, Table) and part.only != "pdf":
                sheets.append(_sheet(report, part))
                words.append((section.title, f"See the sheet “{part.name}”."))
            elif isinstance(part, Paragraph) and part.only != "pdf":
                words.append((section.title, part.text))
            elif isinstance(part, Heading) and part.only != "pdf":
                words.append((section.title, f"{part.text}:"))
    columns = [workbook.Column("Subject", 28), workbook.Column("Text", 120)]
    title = f"Study report: {report.title}"
    front = workbook.Table("Report", columns, list(_continued(words)), title, [report.status])
    return workbook.write_xlsx([front, *sheets])


def _sheet(report: Report, table: Table) -> workbook.Table:
    columns = [
        workbook.Column(column.heading, number_format=_FORMATS.get(column.style, "General"))
        for column in table.columns
    ]
    notes = [f"Study: {report.title}. {report.status}."]
    return workbook.Table(table.name, columns, list(_continued(table.rows)), table.name, notes)


def _continued(rows: Sequence[Sequence[Cell]]) -> Iterator[Sequence[Cell]]:
    """Text that is too long for a cell runs on in the cells below it."""
    for row in rows:
        yield [cell[:_LONGEST] if isinstance(cell, str) else cell for cell in row]
        texts = [cell if isinstance(cell, str) else "" for cell in row]
        for start in range(_LONGEST, max(map(len, texts)), _LONGEST):
            yield [text[start : start + _LONGEST] for text in texts]
