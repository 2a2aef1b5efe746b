import math
import random

import pytest

from reliability.analysis.summary import summarise
from reliability.errors import InputError
from reliability.formats.equations import (
    parse_line,
    read_equations,
    read_expression,
    write_expression,
    write_group,
    write_path,
    write_tree,
)
from reliability.logic import events
from reliability.logic.common_cause import CommonCauseGroup
from reliability.logic.event_trees import EventTree, Path, Step, plain_step
from reliability.logic.events import Fixed, Rate, Repairable, Weibull
from reliability.logic.model import Gate, Op
from reliability.logic.sets import GenericSet
from tests.openpsa import figures

PUMPS = GenericSet("Pumps", probability=0.01, error_factor=3, events=("P*",))
LEAK = """Alarm = Sensor + Power
Valve = Stem + Power
Sensor = 0.1
Stem = 0.2
Power = 0.05
@tree Leak = Alarm, Valve, Ignition; initiator = Pipe bursts; per-year = 0.02
@path Leak = Alarm works, Valve works -> Safe
@path Leak = Alarm works, Valve fails -> Release
@path leak = alarm FAILS, Ignition no [p 1 - ignites] → release
@path Leak = Alarm fails, Ignition yes [p ignites] -> Fire
@parameter Ignites = 30%
"""


def read(text, *sets, **options):
    return read_equations([("a.eq", text)], sets, **options)


@pytest.mark.parametrize(
    ("written", "model"),
    [
        ("0.25", Fixed(0.25)),
        ("1 - 2 * (0.5 - 0.25) / 4 + -0.125", Fixed(0.75)),
        ("1 / 2 * 1 / 4", Fixed(0.125)),
        ("lognormal(0.01,3)", Fixed(0.01)),
        ("Rate(2 × 1E-5)", Rate(2e-5)),
        ("rate(lognormal(Pump Rate, 3))", Rate(1e-4)),
        ('repairable("pump rate", 8)', Repairable(1e-4, 8)),
        ("tested(pump rate, 730)", events.Tested(1e-4, 730)),
        ("weibull(5e4, 2)", Weibull(5e4, 2)),
        ("weibull(5e4, 2, 100)  # wears out", Weibull(5e4, 2, 100)),
    ],
)
def test_a_value_may_be_an_expression_or_an_event_model(written, model):
    study = read(f"T = A\n@value a = {written}\n@parameter pump rate = 1e-4; unit = hours-1")
    assert (study.problems, list(study.values.values())) == ((), [model])


def test_the_mission_line_sets_the_time_unless_the_caller_does():
    text = "T = A\n@value A = rate(1e-3)\n@mission 100"
    assert read(text).probabilities()["A"] == pytest.approx(1 - math.exp(-0.1))
    assert read(text, mission_hours=5).mission_hours == 5


def test_house_events_labels_tops_and_headings():
    study = read(
        "Vessel\nT = U * Open\nU = A\nA = 0.1\n@house Open = true\n@house Idle = false\n@top u\n"
        '@label a = "Valve #2; ""east"""\n@label T = Overflow, at once'
    )
    assert study.problems == ()
    assert figures(study) == {"T": 0.1, "U": 0.1}
    assert study.labels == {"A": 'Valve #2; "east"', "T": "Overflow, at once"}
    assert study.sections["U"] == "Vessel"


@pytest.mark.parametrize(
    ("more", "sets"), [("", [PUMPS]), ("; total = 1%", []), ("\nP1 = 0.01\nP2 = 0.01", [])]
)
def test_a_group_takes_its_value_from_a_set_a_total_or_its_members(more, sets):
    study = read(f"T = P1 * P2\n@ccf Feed = P1, p2; beta-factor = 0.1{more}", *sets)
    assert study.problems == ()
    assert figures(study) == {"T": pytest.approx(0.001 + 0.999 * 0.009**2)}
    assert set(study.sets) == (set(study.values) if sets else set())


def test_an_event_tree_gives_exact_sequences():
    study = read(LEAK)
    assert study.problems == ()
    found = figures(study)
    assert found["Safe"] == pytest.approx(0.95 * 0.9 * 0.8)
    assert found["Fire"] == pytest.approx(0.145 * 0.3)
    assert found["Safe"] + found["Release"] + found["Fire"] == pytest.approx(1)
    assert summarise(study)["sequences"]["Fire"]["per_year"] == pytest.approx(0.02 * 0.145 * 0.3)


BASE = """T = P1 * P2
U = V
Other = X
X = 0.5
@value V = rate(l)
@parameter l = 1e-4
@tree E = X, T
@path E = X works -> Fine
@path E = X fails, T fails -> Bad
"""


@pytest.mark.parametrize(
    ("line", "column", "words", "lost"),
    [
        ("@value P1 = rat(1e-5)", 13, "no function rat", {"P1", "T", "Bad"}),
        ("@value P1 rate(1e-5)", 8, "“=” is missing", {"P1", "T", "Bad"}),
        ("@value P1 = rate(1e-5", 13, "never closed", {"P1", "T", "Bad"}),
        ("@value P1 = rate(0,001)", 18, "decimal", {"P1", "T", "Bad"}),
        ("@value P1 = tested(1e-5)", 13, "does not take 1 argument", {"P1", "T", "Bad"}),
        ("@value P1 = 2", 8, "between 0 and 1", {"P1", "T", "Bad"}),
        ("@value P1 = rate(-1)", 8, "0 or more", {"P1", "T", "Bad"}),
        ("@value P1 = q", 8, "q is not defined", {"P1", "T", "Bad"}),
        ("@value V = rate(2)", 8, "two different values", {"V", "U"}),
        ("@parameter L = 2e-4", 1, "declared twice", {"V", "U"}),
        ("@parameter l = 1 +", 16, "missing", {"V", "U"}),
        ("@parameter z = z", 1, "by itself", set()),
        ("@parameter a-b = 1", 12, "name of a parameter", set()),
        ("@mission a year", 10, "a year", {"V", "U"}),
        ("@house P1 = maybe", 13, "true or false", {"P1", "T", "Bad"}),
        ("@label T", 8, "“=” is missing", set()),
        ("@ccf G = P1, P2; beta = 0.1", 18, "not an option", {"P1", "P2", "T", "Bad"}),
        ("@ccf G P1 P2 beta-factor 0.1", 6, "“=” is missing", {"P1", "P2", "T", "Bad"}),
        ("@cff G = P1, P2; MGL = 0.1", 1, "not known", {"P1", "P2", "T", "Bad"}),
        ("@ccf G = P1, P2; MGL = 2", 10, "between 0 and 1", {"P1", "P2", "T", "Bad"}),
        ("@ccf G = P1, V; MGL = 0.1", 10, "differ", {"P1", "V", "T", "U", "Bad"}),
        ("@ccf G = P1, U; MGL = 0.1", 10, "has causes", {"P1", "T", "U", "Bad"}),
        ("@path E = X fails, T work -> Bad", 22, "no meaning", {"Fine", "Bad"}),
        ("@path E = X fails, T works", 11, "“->” is missing", {"Fine", "Bad"}),
        ("@path E = X works -> Bad", 11, "repeats an earlier", {"Fine", "Bad"}),
        ("@path E = T works -> Bad", 11, "may overlap", {"Fine", "Bad"}),
        ("@path E = X fails, U works -> Bad", 11, "not a functional", {"Fine", "Bad"}),
        ("@path F = X fails, T works -> Bad", 11, "no event tree F", {"Fine", "Bad"}),
        ("@path E = X fails, T works [set X true] -> Bad", 11, "not a house", {"Fine", "Bad"}),
    ],
)
def test_a_faulty_directive_is_located_and_blocks_what_rests_on_it(line, column, words, lost):
    study = read(BASE + line, PUMPS)
    [problem] = [each for each in study.problems if each.severity == "error"]
    assert words in problem.message
    assert (problem.place.line, problem.place.column) == (10, column)
    assert summarise(study)["blocked"].keys() - study.derived == lost


def test_a_mistyped_member_draws_a_warning():
    study = read("T = A * B\nB = 0.1\n@ccf G = A, C; beta-factor = 0.1; total = 0.1")
    assert [(p.kind, p.event) for p in study.problems] == [("unused", "C")]


def test_what_a_form_writes_reads_back():
    group = CommonCauseGroup(
        "Pumps; all", "MGL", ("P1(0)", "P #2", "P, 3"), (0.1, "γ"), 0.0, 'a "b"'
    )
    assert parse_line(write_group(group)).arguments == group
    tree = EventTree("Leak", ("LT1(0)", "Gen 1 (Volt Dip)"), (), "Burst", 1e-3, {"Leak": "Big"})
    assert parse_line(write_tree(tree)).arguments == tree
    steps = (
        Step(houses=(("By pass", True),)),
        plain_step("Gen 1 (Volt Dip)", "works"),
        Step("A -> B", "Fails", Gate(Op.OR, ("x]", "y")), "a-b"),
        Step("C", "fails"),
        Step("D", "half open", chance=0.0),
    )
    assert parse_line(write_path("Leak", Path(steps, "1"))).arguments == ("Leak", Path(steps, "1"))


def test_an_expression_from_a_field_is_read_or_refused_with_its_column():
    assert write_expression(read_expression("(a+b)*c-d/2")) == "(a + b) * c - d / 2"
    with pytest.raises(InputError, match=":1:3: "):
        read_expression("2 ^ 3")
    with pytest.raises(InputError, match="nested"):
        read_expression("1 - 2 * (" * 190 + "1" + ")" * 190)


def test_no_mangled_directive_raises():
    rng = random.Random(4)
    lines = (LEAK + "@ccf G = Sensor, Stem; MGL = 0.1; total = rate(ignites)\n@top Stem").split(
        "\n"
    )
    lines += ["@house H = true", "@label Fire = Hot; tree = Leak", "@mission 10", "@value Z = 1/2"]
    for _ in range(1500):
        at = rng.randrange(5, len(lines))
        cut = rng.randrange(len(lines[at]))
        added = rng.choice([*'[]()=;,"#-0 ', "", "", "time", "[]", "[set H false]", "[if H]"])
        changed = lines[at][:cut] + added + lines[at][cut + rng.randrange(6) :]
        study = read("\n".join([*lines[:at], changed, *lines[at + 1 :]]))
        assert all(0 <= p <= 1 for p in study.probabilities().values()), changed
