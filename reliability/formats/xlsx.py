"""The sheets of a formatted workbook. Use `workbook.write_xlsx`, which calls this."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from copy import copy
from functools import cache
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from reliability.errors import InputError, Place, Problem
from reliability.formats.workbook import (
    FORMULA,
    NO_CHARACTER,
    Column,
    Table,
    Value,
    columns_of,
    escaped,
)

_CELL_CHARACTERS = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4})")
_FAINT, _FIRM = Side("thin", color="D0D7DE"), Side("thin", color="57606A")


def write(tables: Sequence[Table]) -> bytes:
    for table in tables:
        _check_lengths(table)
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Guideword"
    for table in tables:
        _fill(workbook.create_sheet(_sheet_name(table.name, workbook.sheetnames)), table)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def _check_lengths(table: Table) -> None:
    for line, row in enumerate(table.rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str) and len(escaped(value, _NOT_IN_XML)) > _CELL_CHARACTERS:
                message = f'An Excel cell cannot hold the long text that begins "{value[:40]}".'
                place = Place(table.name, line, column)
                raise InputError(Problem("too-large", message, place, "Export it as CSV."))


def _sheet_name(wanted: str, taken: Sequence[str]) -> str:
    stem = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", NO_CHARACTER.sub(" ", wanted))
    name = stem = stem[:31].strip(" '") or "Sheet"
    count = 1
    while name.lower() in map(str.lower, taken):
        count += 1
        name = f"{stem[:26]} {count}"
    return name


def _fill(sheet: Any, table: Table) -> None:
    columns = columns_of(table)
    above = [text for text in (table.title, *table.notes) if text]
    header = len(above) + 2 if above else 1
    _lay_out(sheet, table, header)

    @cache
    def style(number_format: str, ruled: bool) -> Any:
        # openpyxl looks up each style anew, which would take most of the time.
        model = WriteOnlyCell(sheet)
        model.number_format = number_format
        model.alignment = Alignment(vertical="top", wrap_text=True)
        model.border = Border(_FAINT, _FAINT, _FIRM if ruled else None, _FAINT)
        return model._style

    for text in above:
        cell = _cell(sheet, text)
        cell.font = Font("Calibri", 14, b=True) if text == table.title else Font("Calibri", 11)
        sheet.append([cell])
    if above:
        sheet.append([])
    sheet.append([_heading(sheet, column.heading) for column in columns])
    for index, row in enumerate(table.rows):
        cells = [_cell(sheet, value) for value in row]
        for cell, column, value in zip(cells, columns, row, strict=True):
            cell._style = copy(style(_number_format(value, column), index in table.rules))
        sheet.append(cells)


def _number_format(value: Value, column: Column) -> str:
    if isinstance(value, datetime.date):
        return "yyyy-mm-dd hh:mm" if isinstance(value, datetime.datetime) else "yyyy-mm-dd"
    # The text format keeps "=cmd" text even when its cell is edited.
    return "@" if isinstance(value, str) and FORMULA.match(value) else column.number_format


def _lay_out(sheet: Any, table: Table, header: int) -> None:
    for index, column in enumerate(columns_of(table)):
        longest = max((len(str(row[index] or "")) for row in table.rows[:500]), default=0)
        fitted = min(60, max(10, longest + 2, len(column.heading) + 4))
        sheet.column_dimensions[get_column_letter(index + 1)].width = column.width or fitted
    last = get_column_letter(max(1, len(table.columns)))
    sheet.freeze_panes = f"A{header + 1}"
    sheet.auto_filter.ref = f"A{header}:{last}{header + len(table.rows)}"
    sheet.sheet_view.showGridLines = False
    sheet.print_title_rows = f"{header}:{header}"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddFooter.center.text = "&P / &N"


def _heading(sheet: Any, text: str) -> Any:
    cell = _cell(sheet, text)
    cell.font = Font("Calibri", 11, b=True, color="FFFFFF")
    cell.fill = PatternFill("solid", fgColor="1F3A5F")
    cell.alignment = Alignment(vertical="center", wrap_text=True)
    return cell


def _cell(sheet: Any, value: Value) -> Any:
    if isinstance(value, float) and math.isfinite(value):
        # Left to itself openpyxl keeps 16 digits, and a float needs 17.
        cell = WriteOnlyCell(sheet, repr(float(value)))
        cell.data_type = "n"
    elif isinstance(value, str | float) and value != "":
        cell = WriteOnlyCell(sheet, escaped(str(value), _NOT_IN_XML))
        cell.data_type = "s"
    elif isinstance(value, datetime.datetime):
        cell = WriteOnlyCell(sheet, value.replace(tzinfo=None))
    else:
        cell = WriteOnlyCell(sheet, None if value == "" else value)
    return cell
