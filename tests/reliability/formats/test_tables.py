import csv
import datetime
import io
import random
from contextlib import suppress

import pytest

from reliability import limits
from reliability.errors import InputError
from reliability.formats.tables import read_tables
from tests.paths import CASES
from tests.workbooks import ods, patched, xlsb, xlsx, zipped

ROWS = [
    [None],
    ["Deviation", "Cause", "Consequence", "Ref"],
    ["High level", "Valve open", "Overflow", "2.10"],
    [None, "Pump stops", None, 0.5],
]
CELLS = {(r, c): value for r, row in enumerate(ROWS) for c, value in enumerate(row) if value}
BOOKS = {
    "xlsx": xlsx({"Feed": ROWS}, ["A3:A4"]),
    "ods": ods(ROWS, (2, 0, 2)),
    "xlsb": xlsb(CELLS, (2, 0, 2)),
    "xls": (CASES / "feed-worksheet.xls").read_bytes(),
}


@pytest.mark.parametrize("kind", BOOKS)
def test_each_format_is_known_by_content_and_gives_true_rows_and_merged_cells(kind):
    (sheet,) = read_tables(BOOKS[kind], "wrong.csv")
    assert sheet.name == "Feed"
    assert sheet.rows[2:] == [ROWS[2], ["", "Pump stops", "", "0.5"]]
    assert sheet.cell(3, 0) == "High level"
    assert str(sheet.place(3, 1)) == "wrong.csv:4:2"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "rows",
    [
        [["set", "p"], ["Valve, air, large", "0,02"], ["Pump; small", "0,5"]],
        [["Title, rev 2, draft"], ["Made by A, B"], ["set", "p", "ef"], ["a", "0,1", "1,5"]],
        [["set", "p", "events"], ["a", "0.1", "A;B;C;D"], ["b", "0.2", "E;F;G;H"]],
        [["set", "p"], ['6" valve', "two\nlines"]],
    ],
)
def test_the_delimiter_is_found_among_the_marks_in_the_cells(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    (sheet,) = read_tables(text.getvalue().encode())
    assert [list(filter(None, row)) for row in sheet.rows] == rows


def test_a_text_file_keeps_its_line_numbers_past_a_sep_line_and_a_cell_of_two_lines():
    (sheet,) = read_tables(b'sep=|\na|"b\nc"\n\nd,e|f\n')
    filled = [(line, row) for line, row in zip(sheet.lines, sheet.rows, strict=True) if any(row)]
    assert filled == [(2, ["a", "b\nc"]), (5, ["d,e", "f"])]


@pytest.mark.parametrize("rest", [b"d,e\n", b'd,"e"\nf,g'])
def test_an_open_quotation_mark_does_not_swallow_rows(rest):
    with pytest.raises(InputError, match=r"t\.csv:2:1: A quotation mark"):
        read_tables(b'a,b\nc,"oops\n' + rest, "t.csv")


def test_stored_values_become_plain_text_and_a_stored_number_is_never_ambiguous():
    row = [1.234, "1.234", 3, True, datetime.datetime(2025, 3, 1), datetime.timedelta(hours=36)]
    (sheet,) = read_tables(xlsx([row]))
    assert sheet.rows == [["1.234", "1.234", "3", "TRUE", "2025-03-01", "36"]]
    assert (sheet.number(0, 0, ","), sheet.number(0, 1, ",")) == (1.234, 1234)


def test_a_formula_gives_its_saved_value_and_one_without_is_not_taken_for_blank():
    data = xlsx([["=1/4", "=1/5", "#DIV/0!"]])
    (sheet,) = read_tables(patched(data, b"1/4</f><v></v>", b"1/4</f><v>0.25</v>"))
    assert sheet.number(0, 0) == 0.25
    with pytest.raises(ValueError, match="no saved value"):
        sheet.number(0, 1)
    with pytest.raises(ValueError, match="#DIV/0!"):
        sheet.number(0, 2)


@pytest.mark.parametrize(
    "data",
    [
        patched(xlsx([["a"], ["b"]]), b'<c r="A2"', b'<c r="XFD1048576"'),
        xlsb({(0, 0): "a", (1048575, 16383): "b"}),
        patched(
            ods([["a"] * 9]),
            b"<table:table-row",
            b'<table:table-row table:number-rows-repeated="999999"',
        ),
        b"a" + b",a" * 3000 + b"\na" * 3000,
    ],
    ids=["xlsx", "xlsb", "ods", "csv"],
)
def test_a_sheet_of_absurd_size_is_refused(data):
    with pytest.raises(InputError, match="limit of 5,000,000 cells"):
        read_tables(data)


def test_formatting_and_merging_to_the_end_of_a_sheet_cost_nothing():
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    data = patched(xlsx([["a"], ["b", "c"]], ["A1:B1"]), b"</sheetData>", far)
    (sheet,) = read_tables(patched(data, b'<mergeCell ref="A1:B1"', b'<mergeCell ref="A1:XFD1"'))
    assert sheet.rows == [["a", ""], ["b", "c"]]


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="Unpacked"):
        read_tables(BOOKS["xlsx"])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (BOOKS["xlsx"][:900], "damaged"),
        (BOOKS["xls"][:900], "damaged"),
        (zipped({"word/document.xml": "<w/>"}), "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (patched(BOOKS["ods"], b"<manifest/>", b"<encryption-data/>"), "encrypted"),
        (b"<html><table>", "web page"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        read_tables(data)


@pytest.mark.parametrize("kind", BOOKS)
def test_a_workbook_with_spoilt_bytes_is_read_or_refused(kind):
    rng, outcomes = random.Random(5), []
    for _ in range(40):
        data = bytearray(BOOKS[kind])
        for _ in range(3):
            data[rng.randrange(4, len(data))] = rng.randrange(256)
        with suppress(InputError):
            outcomes.append(read_tables(bytes(data)))
    assert len(outcomes) < 40
