"""The draft is judged by what it says happens when some failures occur."""

import re

import pytest

from benchmarks.drafting import AMMONIA, compare, train
from reliability.errors import InputError
from reliability.formats.equations import read_equations
from reliability.logic.model import Op
from reliability.plant import audit, draft, read_plant, read_rules, standard_text, write_draft
from tests.paths import CASES


def plant(equipment, lines, instruments=""):
    pairs = (each.split(" ", 1) for each in equipment.split(", "))
    types = ", ".join(f"{tag}: {{type: {kind}}}" for tag, kind in pairs)
    return (
        f"kind: plant\nequipment: {{{types}}}\nlines: {{{lines}}}\ninstruments: {{{instruments}}}"
    )


def outcome(text, **options):
    """Goes through the written equations, so that those are what is tested."""
    study = read_equations([("draft", write_draft(draft(read_plant(text, **options))))])
    assert not [p for p in study.problems if p.severity == "error" and p.kind != "no-value"]

    def holds(formula, true):
        if isinstance(formula, str):
            return formula in true
        return (all if formula.op is Op.AND else any)(holds(e, true) for e in formula.inputs)

    def after(*failures):
        assert set(failures) <= set(study.model.primary)
        true, causes = set(failures), study.model.causes
        while new := {e for e in causes if e not in true and holds(causes[e], true)}:
            true |= new
        return true

    after.model = study.model
    return after


def test_no_flow_has_the_causes_of_figure_2():
    lines = "L1: {from: T1, to: P1}, L2: {from: P1, to: B1, items: {V1: valve, F1: filter}}"
    after = outcome(plant("T1 tank, P1 pump, B1 boundary", lines))
    for cause in "L1(0)", "T1(leak)", "V1(0)", "F1(blocked)", "P1(0)":
        assert "L2(11)" in after(cause)
    assert "L2(11)" not in after("V1(-1)")


def test_a_join_stops_only_when_every_feed_does():
    lines = "L1: {from: A, to: J}, L2: {from: B, to: J}, L3: {from: J, to: C}"
    after = outcome(plant("A boundary, B boundary, C boundary, J junction", lines))
    assert after("L1(0)") & {"L2(11)", "L2(12)", "L3(11)", "L3(12)"} == {"L3(12)"}
    assert "L3(11)" in after("L1(0)", "B(11)")
    assert {"L1(11)", "L2(11)"} <= after("L3(0)")


def test_a_shut_branch_sends_more_down_the_other():
    lines = "L1: {from: A, to: J}, L2: {from: J, to: B}, L3: {from: J, to: C}"
    after = outcome(plant("A boundary, B boundary, C boundary, J junction", lines))
    assert after("L2(0)") & {"L1(11)", "L3(11)", "L3(12)", "L3(13)"} == {"L3(13)"}
    assert "L1(11)" in after("L2(0)", "L3(0)")
    assert {"L2(11)", "L3(11)"} <= after("A(11)")


@pytest.mark.parametrize("order", [1, -1])
def test_a_recycle_does_not_keep_itself_flowing(order):
    ends = ["A J1", "J1 P", "P J2", "J2 J1", "J2 B"]
    lines = ["L{}: {{from: {}, to: {}}}".format(i, *e.split()) for i, e in enumerate(ends, 1)]
    equipment = "A boundary, B boundary, P pump, J1 junction, J2 junction"
    after = outcome(plant(equipment, ", ".join(lines[::order])))
    assert "L5(11)" in after("A(11)")
    assert "L5(11)" not in after("L4(0)")
    assert "L1(11)" in after("L5(0)")


def test_a_kickback_neither_fills_nor_drains_its_tank():
    after = outcome(train(1))
    assert not after("L0c(0)") & {"T0(42)", "T0(43)"}
    assert "T0(43)" in after("LCV0(0)", "LAH0(IG)")
    assert "T0(42)" not in after("LCV0(0)")


def test_no_one_failure_gives_a_vessel_both_a_high_and_a_low_level():
    after = outcome(re.sub(r".*type: alarm.*\n", "", AMMONIA.read_text()))
    for failure in after.model.primary:
        assert not {"C1(42)", "C1(43)"} <= after(failure), failure
        # What empties the first vessel does fill the second, and then starves it.
        assert not {"C2(42)", "C2(43)"} <= after(failure) or "C1(41)" in after(failure), failure


@pytest.mark.parametrize(
    ("lines", "fills"),
    [
        ("L1: {from: A, to: T, items: {CV: control valve}}, L2: {from: T, to: A}", "CV(1)"),
        ("L1: {from: A, to: T}, L2: {from: T, to: A, items: {CV: control valve}}", "CV(0)"),
    ],
)
def test_a_shared_transmitter_defeats_the_alarm_on_either_side_of_the_tank(lines, fills):
    both = "measures: level, at: T, sensor: LT1"
    loop = f"LC: {{type: control loop, {both}, acts_on: CV}}"
    after = outcome(
        plant("A boundary, T tank", lines, f"{loop}, LA: {{type: alarm, {both}, when: high}}")
    )
    assert "T(43)" in after("LT1(-1)")
    assert "T(43)" not in after("LT1(1)", "LA(0)") | after(fills) | after("LA(0)")
    assert "T(43)" in after(fills, "LA(0)")


def test_relief_valves_trips_and_check_valves_guard():
    after = outcome(train(1))
    for demand, failure, event in [
        ("T0(fire)", "RV0(0)", "T0(33)"),
        ("T0(leak)", "XV0(FD)", "T0(41)"),
        ("P0(0)", "NRV0(1)", "L0b(16)"),
    ]:
        assert event in after(demand, failure) - after(demand) - after(failure)


@pytest.mark.parametrize("kind", ["valve", "control valve", "shut-off valve", "closed valve"])
def test_what_a_trip_acts_on_is_never_taken_as_perfect(kind):
    trip = "Z: {type: trip, at: T, measures: pressure, when: high, acts_on: V}"
    line = f"L: {{from: A, to: T, items: {{V: {kind}}}}}"
    after = outcome(plant("A boundary, T tank", line, trip))
    assert "T(33)" in after("T(fire)", "V(FD)") - after("T(fire)")


def test_a_cooler_that_loses_its_water_runs_hot():
    assert outcome(train(1))("W0(11)") & {"T1(22)", "T1(23)"} == {"T1(23)"}


def test_an_alarm_with_no_direction_gets_no_credit():
    text = plant("T tank", "", "LA: {type: alarm, at: T, measures: level}")
    assert "guards nothing" in read_plant(text).problems[0].message
    assert "T(43)" in outcome(text)("T(overfilled)")


def test_awkward_tags_are_quoted():
    assert "Tank #2 + east(33)" in outcome(
        'kind: plant\nequipment: {"Tank #2 + east": {type: tank}}'
    )("Tank #2 + east(fire)")


def test_every_error_of_a_plant_is_placed():
    lines = "L1: {from: T1, to: T11, items: {t1: valve}}"
    with pytest.raises(InputError) as error:
        read_plant(plant("T1 tnak", lines, "A: {type: alarm, at: X}"))
    found = [
        (each.kind, each.place.line) for each in error.value.problems if each.severity == "error"
    ]
    assert found == [("type", 2), ("undefined", 3), ("duplicate", 3), ("undefined", 4)]


def test_a_team_can_add_a_type_and_a_rule():
    text = standard_text().replace(
        "types:\n", "types:\n  dryer: {like: vessel, failures: {dust: Dust}}\n"
    )
    library = read_rules(text + "  dust: {for: dryer, write: self(33) = self(dust) * self(23)}\n")
    after = outcome(plant("D1 dryer", ""), rules=lambda name: library)
    assert "D1(33)" not in after("D1(dust)")
    assert "D1(33)" in after("D1(dust)", "D1(fire)")


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("{for: lines, write: self(11) = self(0)}", "Did you mean line?"),
        ("{for: line, if: gass, write: self(11) = self(0)}", "Did you mean gas?"),
        ("{for: line, write: self(11) = inlet(11)}", "no role here"),
        ("{for: line, write: self(11) = self(blokced)}", "Did you mean blocked?"),
        ("{for: line, write: self(11) = not(self(0))}", "a role and a code"),
        ("{for: line, guards: self(11)}", "both guards: and fails:"),
    ],
)
def test_a_faulty_rule_is_explained(rule, said):
    with pytest.raises(InputError, match=re.escape(said)):
        read_rules(f"{standard_text()}  mine: {rule}\n")


def test_the_rules_name_no_plant():
    assert not re.search(r"(?i:ammonia)|\b[A-Z]+\d+\(", standard_text())


def test_the_comparison_tells_found_from_missed():
    found = compare("cause")
    assert ("c2(43)", "lcv2(0)") in found["direct"]
    assert ("l5(14)", "c1(65)") in found["missed"]


def test_the_published_study_has_a_failed_alarm_as_a_cause():
    study = read_equations([("published", (CASES / "ammonia.eq").read_text())])
    found = audit(draft(read_plant(AMMONIA.read_text())), study.model)
    assert found.lone_safeguards == (("C1(41)", "LAL1(FD)"),)
    assert "L3" in found.unmentioned and "L2" not in found.unmentioned
    lacking = {(each.event, *each.causes) for each in found.lacking}
    assert ("C2(33)", "C2(fire)") in lacking and ("L2(11)", "V1(0)") not in lacking


def test_a_draft_passes_its_own_check():
    found = audit(draft(read_plant(train(2))), outcome(train(2)).model)
    assert not any(vars(found).values())
