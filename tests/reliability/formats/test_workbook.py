import csv
import datetime
import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from reliability.errors import InputError
from reliability.formats.tables import read_tables
from reliability.formats.workbook import Column, Table, write_csv, write_xlsx

RISKY = ["=cmd|' /C calc'!A0", "+x", "-x", "@x", "\t=x", "'=x", "#N/A", "a\x00\x1b\rb", "_x0041_"]
TEXTS = st.lists(
    st.sampled_from([*RISKY, *"'\" ,;\n_\x85\u2028\ufeffü😀", "_x000D", "_x005F_"]), max_size=4
).map("".join)


@pytest.mark.parametrize("write", [write_csv, lambda table: write_xlsx([table])])
@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(TEXTS, min_size=1, max_size=8))
@example(RISKY)
def test_any_text_reads_back_unchanged(write, texts):
    rows = [[text, "end"] for text in texts]
    assert read_tables(write(Table("T", ["=a", "b"], rows)))[0].rows == [["=a", "b"], *rows]


def test_no_cell_is_a_formula_to_another_program():
    table = Table("T", ["=head"], [[text] for text in RISKY], "=title", ["=note"])
    sheet = load_workbook(io.BytesIO(write_xlsx([table]))).active
    assert {cell.data_type for (cell,) in sheet.rows if cell.value} == {"s"}
    for (cell,) in csv.reader(io.StringIO(write_csv(table).decode())):
        assert cell.lstrip()[0] not in "=+-@"


def test_numbers_and_dates_keep_their_type_and_every_digit():
    row = [0.1 + 0.2, -3, datetime.date(2025, 3, 1), None, float("inf"), 1.234]
    table = Table("T", [Column("p", 12, "0.00E+00"), *"bcdef"], [row], "Title")
    sheet = load_workbook(io.BytesIO(write_xlsx([table]))).active
    assert [cell.value for cell in sheet[4]] == [
        0.1 + 0.2,
        -3,
        datetime.datetime(2025, 3, 1),
        None,
        "inf",
        1.234,
    ]
    assert (sheet["A4"].number_format, sheet.freeze_panes, sheet.auto_filter.ref) == (
        "0.00E+00",
        "A4",
        "A3:F4",
    )
    assert write_csv(table).endswith(b"0.30000000000000004,-3,2025-03-01,,inf,1.2340\r\n")


def test_any_name_becomes_a_sheet_name_of_its_own():
    names = ["a/b:c", "A B C", "", "x" * 40, "x" * 41]
    sheets = read_tables(write_xlsx([Table(name, ["a"], []) for name in names]))
    assert [sheet.name for sheet in sheets] == [
        "a b c",
        "A B C 2",
        "Sheet",
        "x" * 31,
        "x" * 26 + " 2",
    ]


def test_text_too_long_for_a_cell_is_refused_and_not_cut():
    with pytest.raises(InputError, match="Export it as CSV"):
        write_xlsx([Table("T", ["a"], [["x" * 40_000]])])


def test_a_row_opens_tall_enough_for_its_text_and_figures_stand_on_the_right():
    columns = [Column("Severity before", 12), Column("Cause", 22), Column("Figure")]
    rows = [("5", "A valve\nsticks, and nobody hears the alarm", 1 / 3), ("4", "Short", 0.5)]
    sheet = load_workbook(io.BytesIO(write_xlsx([Table("Sheet", columns, rows)]))).active
    assert [sheet.row_dimensions[number].height for number in (1, 2, 3)] == [30, 45, None]
    assert [cell.alignment.horizontal for cell in sheet[1]] == ["left", "left", "right"]
    assert sheet.column_dimensions["C"].width < len(repr(1 / 3))
