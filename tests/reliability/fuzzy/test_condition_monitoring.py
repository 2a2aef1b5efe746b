import io
import math
import random
from datetime import date, datetime

import openpyxl
import pytest
from scipy.stats import chi2

from reliability.errors import InputError
from reliability.fuzzy import read_fuzzy, read_readings
from reliability.fuzzy.analysis import condition, trend
from reliability.fuzzy.readings import Reading

TEXT = """\
kind: fuzzy
equations: Top = A + B
events: {B: {mean: 0}}
period_hours: 10
indicators:
  Heat: {event: A, healthy: 50, withdrawal: 100}
  Oil: {event: A, healthy: 4, withdrawal: 2}
"""
HEADINGS = "time,equipment,indicator,value\n"


def series(item, values, indicator="heat"):
    return [Reading(100.0 * i, item, indicator, value) for i, value in enumerate(values)]


def test_lives_end_where_the_level_is_crossed_and_noise_counts_once():
    readings = series("M1", [50, 90, 110, 99, 101, 40, 60]) + series("M2", [50, 55])
    tree = read_fuzzy(TEXT, readings=readings)
    lives = [("M1", 0, 150, True), ("M1", 500, 600, False), ("M2", 0, 100, False)]
    assert tree.fleets["A"].lives == lives
    counts = chi2.ppf(0.05, 3) / 2, 1.5, chi2.ppf(0.95, 3) / 2
    expected = [1 - math.exp(-count * 10 / 350) for count in counts]
    assert tree.primary["A"].probability == pytest.approx(expected)


def test_the_range_covers_a_known_rate_nine_times_in_ten():
    draw, covered = random.Random(0), 0
    for _ in range(200):
        readings = []
        for item in range(8):
            life = draw.expovariate(1e-3)
            end = (life, 100) if life < 1500 else (1500.0, 60)
            readings += [Reading(at, f"M{item}", "Heat", value) for at, value in ((0.0, 50), end)]
        low, _, high = read_fuzzy(TEXT, readings=readings).primary["A"].probability
        covered += low <= 1 - math.exp(-1e-2) <= high
    assert 168 <= covered <= 192


def test_an_item_is_as_healthy_as_its_worst_indicator():
    readings = series("M1", [45, 60, 70]) + series("m1", [4, 3], "Oil")
    (found,) = condition(read_fuzzy(TEXT, readings=readings))
    assert found["health"] == [{"item": "M1", "times": [0, 100, 200], "index": [1, 0.5, 0.5]}]


def test_the_trend_says_since_when_to_act():
    readings = series("M1", [50, 95, 60]) + series("M2", [50, 75, 90, 120])
    worst, other = trend(read_fuzzy(TEXT, readings=readings), "Top")
    assert (worst["item"], worst["values"], worst["act_since"]) == ("M2", [0, 0.5, 0.8, 1], 200)
    assert (other["act"], other["possibility"]) == (False, pytest.approx(0.2))


def test_an_event_without_readings_of_like_equipment_has_no_value():
    tree = read_fuzzy(TEXT + "equipment: [M9]", readings=series("M1", [50, 60]))
    assert "no value" in tree.logic.blocked["Top"]


@pytest.mark.parametrize(
    ("written", "time"),
    [
        ("2025-03-04T01:30:00+02:00", "2025-03-03 23:30:00"),
        ("4.3.2025 8:05", "2025-03-04 08:05:00"),
        ("13/03/2025", "2025-03-13"),
        ("03/13/2025 1:30 PM", "2025-03-13 13:30:00"),
        ("17 Feb 2025", "2025-02-17"),
        ("1500.5", 1500.5),
    ],
)
def test_times_are_read_as_people_write_them(written, time):
    assert read_readings(f"{HEADINGS}{written},M1,Heat,1".encode())[0][0].time == time


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("03/04/2025,M1,Heat,1", ":2:1: In 03/04/2025 either may be the month"),
        ("2025-02-30,M1,Heat,1", ":2:1: “2025-02-30” is not a date"),
        ("2025-01-01,M1,Heat,1\n7,M1,Heat,1", ":3:1: “7” is not a date"),
        ("45663,M1,Heat,1", ":2:1: 45663 may be a date that has lost its format"),
        ("1,,Heat,1", ":2:2: The equipment is missing"),
        ("1,M1,Heat,hot", ":2:4: "),
        ("1,M1,Heat,2,5", ":2:5: The row has more cells"),
        ("1,M1,Heat,2\n1,m1,Heat,3", ":3:4: An earlier row gives 2"),
        ("1,M1,Heat,", "holds no readings"),
    ],
)
def test_a_bad_reading_is_named_at_its_cell(rows, message):
    with pytest.raises(InputError, match=message):
        read_readings((HEADINGS + rows).encode())


def test_a_workbook_gives_its_dates_and_a_missing_value_is_left_out():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Date", "Asset", "Parameter", "Reading"])
    book.active.append([date(2025, 3, 4), "M1", "Heat", 1.125])
    book.active.append([datetime.fromisoformat("2025-03-05 08:30"), "M1", "Heat", 2])
    book.active.append([date(2025, 3, 6), "M1", "Heat", "n/a"])
    book.save(file)
    readings, (left_out,) = read_readings(file.getvalue())
    assert [(each.time, each.value) for each in readings] == [
        ("2025-03-04", 1.125),
        ("2025-03-05 08:30:00", 2),
    ]
    assert left_out.place.line == 4
