import io
import random
from datetime import UTC, datetime, timedelta, timezone

import openpyxl
import pytest

from reliability.errors import InputError
from reliability.logic.events import Repairable
from reliability.mfm import read_flow_model, to_study
from reliability.mfm.alarms import Alarm, analyse_alarms
from reliability.mfm.estimator import Prior, Tally, estimate, prior_of, tally
from reliability.mfm.log import Entry, History, read_log
from reliability.mfm.simulated_log import simulate_log
from tests.paths import CASES

PLANT = read_flow_model((CASES / "recirculation.yaml").read_text())
TANK = read_flow_model("""
kind: mfm
networks:
  water:
    functions:
      {well: {type: source}, fill: {type: transport}, tank: {type: storage},
       drain: {type: transport}, user: {type: sink}, wall: {type: barrier}, floor: {type: sink}}
    connections: [[well, fill, tank, drain, user], [tank, wall, floor]]
goals: {supply: {network: water}}
""")
START = datetime(2024, 1, 1, tzinfo=UTC)


def primary(model, alarms, measured=None):
    """`alarms` stand in the order in which they began."""
    since = {Alarm(*each.split()): i for i, each in enumerate(alarms.split(", "))}
    found = analyse_alarms(model, since, measured or set(model.items))
    return ", ".join(" ".join(alarm) for alarm in found.primary)


@pytest.mark.parametrize(
    ("model", "alarms", "expected"),
    [
        (TANK, "well high, tank low, user low, drain low, fill low", "fill low"),
        (TANK, "fill low, well low", "well low"),
        (TANK, "tank high, drain low", "drain low"),
        (TANK, "tank low, floor high, wall leak", "wall leak"),
        (TANK, "fill low, user low", "fill low, user low"),
        (TANK, "fill high, tank low", "fill high, tank low"),
        (PLANT, "V1 low, pump low, V2 low", "V1 low"),
        (PLANT, "V2 low, pump low, V1 low", "V2 low"),
        (PLANT, "V2 low, pump low, pump failed", "pump failed"),
        (PLANT, "V2 failed, V3 high", "V2 failed"),
        (PLANT, "pump failed, converter low, grid low", "grid low"),
        (PLANT, "pump_a low, pump_cooler low", "pump_a low, pump_cooler low"),
        (PLANT, "pump_cooler low, pump_a low, pump_b failed", "pump_a low, pump_b failed"),
        (PLANT, "grid low, pump out_of_service", "grid low, pump out_of_service"),
    ],
)
def test_an_alarm_that_no_other_explains_is_primary(model, alarms, expected):
    assert primary(model, alarms) == expected


def test_an_explanation_passes_through_functions_without_a_sensor():
    since = {Alarm("user", "low"): 0, Alarm("fill", "low"): 1}
    verdict = analyse_alarms(TANK, since, {"fill", "user"}).verdicts[Alarm("user", "low")]
    assert verdict.path == ["fill", "tank", "drain", "user"]


def logged(*rows):
    entries = [Entry(START + timedelta(hours=hours), *words.split()) for hours, words in rows]
    return History.of(PLANT, entries)


def test_only_primary_failures_count_and_only_while_one_could_be_seen():
    history = logged(
        *[(0, "pump normal"), (0, "pump_a low"), (1, "pump_a normal")],
        *[(10, "pump low"), (10.001, "grid low"), (14, "pump normal"), (14, "grid normal")],
        *[(20, "pump low"), (20.002, "pump failed"), (21, "pump out_of_service")],
        *[(23, "pump working"), (23, "pump normal")],
        *[(50, "pump out_of_service"), (50.001, "pump low"), (60, "pump working")],
        *[(60, "pump normal"), (100, "pump normal")],
    )
    found = tally(PLANT, history)
    assert vars(found["pump"]) == pytest.approx(vars(Tally(1, 100 - 4 - 3 - 10, 1, 3, 4)))
    assert (found["grid"].failures, found["pump_a"].failures) == (1, 0)
    assert "V1" not in found


RATES = {
    "pump": Repairable(1e-3, 12),
    "V1": Repairable(3e-4, 6),
    "grid": Repairable(8e-4, 3),
    "converter": Repairable(5e-4, 8),
    "pump_cooler": Repairable(4e-4, 10),
    "pump_a": Repairable(2e-3, 40),
    "pump_b": Repairable(2e-3, 40),
    "screen": Repairable(1e-3, 30),
}


def test_the_estimator_recovers_known_rates_and_counting_every_alarm_does_not():
    study, hits, available, naive = to_study(PLANT), [], [], []
    for seed in range(12):
        history = History.of(PLANT, simulate_log(PLANT, RATES, START, 60_000, seed))
        for name, seen in tally(PLANT, history).items():
            law, found = RATES[name], estimate(seen, prior_of(study, name))
            hits.append(found.interval[0] < law.per_hour < found.interval[1])
            low, high = found.unavailability_interval
            available.append(low < 1 / (1 + 1 / (law.per_hour * law.repair_hours)) < high)
            low, high = estimate(Tally(seen.alarms, 60_000)).interval
            naive += [low < law.per_hour < high] * (name in ("pump", "converter", "pump_cooler"))
    # The intervals are of 90%.
    assert 0.82 < sum(hits) / len(hits) < 0.98
    assert sum(available) / len(available) > 0.8
    assert naive and not any(naive)


def test_the_design_value_holds_until_the_log_contradicts_it():
    quiet = estimate(Tally(0, 1000), Prior(1e-6))
    assert quiet.rate == pytest.approx(1e-6, rel=0.01)
    assert quiet.too_few and quiet.unavailability is None and not quiet.contradicts_design
    busy = estimate(Tally(30, 1000), Prior(1e-6))
    assert busy.contradicts_design and busy.interval[0] < 0.03 < busy.interval[1]
    assert estimate(Tally(), Prior(1e-6)) is None


def test_order_and_repeats_make_no_difference():
    entries = simulate_log(PLANT, RATES, START, 5000, 1)
    jumbled = random.Random(1).sample(entries * 2, 2 * len(entries))
    assert History.of(PLANT, jumbled) == History.of(PLANT, entries)


def test_a_log_is_read_as_people_save_it():
    text = "Unit 2\n\nTime (UTC);Tag;Status;Alarm\n2024-01-01T02:00+02:00;Pump;In service;LOW FLOW"
    entries = read_log(text.encode("utf-16"))
    assert entries == [Entry(START, "Pump", "working"), Entry(START, "Pump", "low")]


@pytest.mark.parametrize("time", ["2024/01/02 03:00", "02.01.2024 03:00:00"])
def test_dates_that_cannot_be_mistaken_are_read(time):
    (entry,) = read_log(f"time,function,state\n{time},pump,failed".encode())
    assert entry.time == START + timedelta(hours=27)


def test_a_logs_other_dates_and_its_heading_say_how_to_read_a_time():
    data = b"Date,Time (UTC+2),Tag,State\n1/2/2024,5:00 AM,pump,failed\n1/13/2024,2:00 AM,pump,ok"
    times = [entry.time - START for entry in read_log(data, zone=timezone(timedelta(hours=9)))]
    assert times == [timedelta(hours=27), timedelta(days=12)]


def test_every_sheet_of_a_log_is_read_but_a_hidden_one():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for day in 1, 2, 3:
        sheet = book.create_sheet(f"Day {day}")
        sheet.append(["time", "function", "state"])
        sheet.append([f"2024-01-0{day}", "pump", "failed"])
    sheet.sheet_state = "hidden"
    book.save(file)
    assert [entry.time.day for entry in read_log(file.getvalue())] == [1, 2]


def test_each_bad_cell_of_a_log_is_placed():
    data = b"time,function,state\n03/04/2024,pump,failed\n2024-01-01,,ok\n2024-01-01,pump,odd"
    with pytest.raises(InputError) as caught:
        read_log(data, "log.csv")
    assert [str(p.place) for p in caught.value.problems] == [
        f"log.csv:{n + 1}:{n}" for n in (1, 2, 3)
    ]
