"""The examples that stand in the manual's tables and sentences."""

import re
from datetime import date

import pytest

from reliability import read_equations, summarise
from reliability.analysis.sweeps import Response
from reliability.formats.dates import read_moment
from reliability.formats.equations import parse_line
from reliability.formats.numbers import read_number
from tests.docs.pages import quoted, tables, text_of
from tests.docs.test_validation import ammonia


def examples(page, heading, column):
    found = [span for row in tables(page)[heading] for span in quoted(row[column])]
    assert found
    return found


@pytest.mark.parametrize(
    ("page", "heading", "column"),
    [("equations", "Lines", 0), ("equations", "Directives", 0), ("sensitivity", "Design cases", 1)],
)
def test_a_tables_lines_can_be_read(page, heading, column):
    for line in examples(page, heading, column):
        line = f"X = {line}" if re.match(r"[a-z]+\(", line) else line.replace("…", "A")
        assert parse_line(line).problems == (), line


def test_every_way_to_write_a_probability_gives_the_same():
    sentence = text_of("equations").partition("A probability may be written")[2].partition("\n")[0]
    studies = [read_equations([("", f"T = A\nA = {each}")]) for each in quoted(sentence)]
    assert {summarise(study)["events"]["T"]["probability"] for study in studies} == {0.001}


def test_the_numbers_and_dates_of_files_mean_what_they_seem_to():
    assert set(map(read_number, examples("files", "Numbers", 1))) == {0.001, 8760, 1e6}
    days = {read_moment(each).date() for each in examples("files", "Dates", 1)}
    assert days == {date(2025, 3, 31)}


def test_the_ammonia_example_crosses_its_target_where_the_page_says():
    limit = re.search(r'"Alarm ignored" is below ([\d.]+\d)', text_of("sensitivity"))[1]
    around = {"Alarm ignored": [float(limit) - 5e-5, float(limit) + 5e-5]}
    below, above = Response(ammonia(), ["RV2(141)"]).at(around).figures[:, 0]
    assert below < 1e-3 < above
