import csv
import datetime
import io
import random

import pytest
from openpyxl import load_workbook

from reliability.formats.worksheet import (
    Cause,
    Consequence,
    Deviation,
    Node,
    Ranking,
    Recommendation,
    Safeguard,
    Worksheet,
    read_worksheet,
    write_worksheet,
)

# Each means something to the importer of other people's sheets, or to a spreadsheet.
TEXTS = [
    *[
        "High flow",
        "as above",
        '"',
        "None",
        "-",
        "=cmd",
        "@x",
        "2.10",
        "Node: 1",
        "Note: x",
        "Cause",
    ],
    *[
        "• a\n• b",
        "1. a\n2. b",
        "a\n    b",
        "a\n\nb",
        "a; b, c",
        "Öl\u00a0😀",
        "a\x07\rb",
        "see 1.1",
    ],
    "No credible cause",
]
HEADINGS = ["Ref", "Effect", "Cause", "Cause type", "Node: x", "outline", "Deviation", "=x", "S"]


def random_worksheet(rng):
    def text():
        return rng.choice(["", rng.choice(TEXTS), rng.choice(TEXTS)])

    def some(make):
        return tuple(make() for _ in range(rng.randrange(4)))

    def distinct(make):
        return tuple(dict.fromkeys(some(make)))

    def extra():
        return {heading: rng.choice(TEXTS) for heading in rng.sample(HEADINGS, rng.randrange(3))}

    def figure():
        return rng.choice([None, 0.0, rng.random(), 1e-7])

    def recommendation():
        due = rng.choice([None, datetime.date(2025, rng.randint(1, 12), rng.randint(1, 28))])
        return Recommendation(rng.choice(TEXTS), text(), due, text())

    def consequence():
        rankings = [Ranking(text(), text()) for _ in range(3)]
        safeguards = distinct(lambda: Safeguard(rng.choice(TEXTS), figure()))
        return Consequence(text(), *rankings, safeguards, distinct(recommendation), text(), extra())

    def cause():
        events = some(lambda: rng.choice(["L1(11)", "A AND B", "-x", "Gen 1 (Dip)"]))
        return Cause(text(), events, figure(), some(consequence), extra())

    def deviation():
        return Deviation(text(), text(), text(), some(cause), rng.random() < 0.3, text(), extra())

    return Worksheet(some(lambda: Node(text(), text(), some(deviation), extra())), text())


@pytest.mark.parametrize("seed", range(40))
def test_what_is_exported_imports_back_the_same(seed):
    worksheet = random_worksheet(random.Random(seed))
    assert read_worksheet(write_worksheet(worksheet, "xlsx")).worksheet == worksheet
    assert read_worksheet(write_worksheet(worksheet, "csv")).worksheet.nodes == worksheet.nodes


FIRE = Cause("Fire", consequences=(Consequence("Burst"), Consequence("Leak", extra={"RR": "3"})))
SMALL = Worksheet((Node("Tank", deviations=(Deviation("More", "Heat", "Hot", (FIRE,)),)),), "Plant")


def test_the_csv_has_a_whole_row_for_each_cause_and_consequence():
    header, *rows = csv.reader(io.StringIO(write_worksheet(SMALL, "csv").decode()))
    promised = "node guide_word parameter deviation cause consequence safeguards recommendations"
    assert header[:8] == promised.split()
    assert [row[:6] for row in rows] == [
        ["Tank", "More", "Heat", "Hot", "Fire", end] for end in ("Burst", "Leak")
    ]
    assert rows[1][header.index("RR")] == "3"


def test_an_export_that_was_edited_in_excel_keeps_the_edits():
    workbook = load_workbook(io.BytesIO(write_worksheet(SMALL, "xlsx")))
    sheet = workbook.active
    column = {cell.value: cell.column for cell in sheet[3]}
    sheet.cell(4, column["Safeguards"], "PSV")
    sheet.cell(5, column["Cause"], "Sun")
    sheet.cell(6, column["Cause"], "Steam")
    workbook.save(stream := io.BytesIO())
    (deviation,) = read_worksheet(stream.getvalue()).worksheet.nodes[0].deviations
    assert deviation.causes == (
        Cause("Fire", consequences=(Consequence("Burst", safeguards=(Safeguard("PSV"),)),)),
        Cause("Sun", consequences=FIRE.consequences[1:]),
        Cause("Steam"),
    )
