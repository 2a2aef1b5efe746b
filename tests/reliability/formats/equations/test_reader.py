import random

import pytest

from reliability import limits
from reliability.formats.databank import read_databank
from reliability.formats.equations import read_equations, write_equations
from reliability.logic.events import Fixed
from reliability.logic.model import Gate, Op
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study
from tests.oracle import random_model
from tests.paths import CASES, EXPECTED

AMMONIA_SETS = read_databank((CASES / "ammonia-databank.csv").read_bytes()).sets


def read(text, *sets, claims=()):
    return read_equations([("a.eq", text)], sets, claims)


def found(study, kind):
    return [problem for problem in study.problems if problem.kind == kind]


def test_the_ammonia_study_has_no_problem():
    study = read((CASES / "ammonia.eq").read_text(), *AMMONIA_SETS)
    assert study.problems == ()
    assert set(study.model.causes) == set(EXPECTED["ammonia.eq"]["probability"])
    assert len(study.values) == EXPECTED["ammonia.eq"]["primary_events"]
    assert (study.labels, study.sets["LAL1(IG)"]) == ({}, "Alarm ignored")


def test_the_scanned_study_reports_all_its_faults_apart():
    study = read((CASES / "ammonia-as-scanned.eq").read_text(), *AMMONIA_SETS)
    lines = EXPECTED["ammonia-as-scanned.eq"]["lines_with_syntax_errors"]
    assert [problem.place.line for problem in found(study, "syntax")] == lines
    assert len(found(study, "loop")) == 2
    assert {problem.event for problem in found(study, "no-value")} == {"LVV(1)", "L123", "L2(53)"}
    typos = {problem.event: problem.hint for problem in found(study, "typo")}
    assert set(typos) == {"LVV(1)", "PLC3(-1)", "N3N3(532)", "L123", "LCV(0)", "FAH(FD)", "LSL(1)"}
    assert "PIC3(-1)" in typos["PLC3(-1)"]
    assert "cannot be read" in study.blocked["RV2(141)"]
    assert "C2(43)" not in study.blocked


def test_causes_are_the_or_of_every_equation_that_names_the_event():
    study = read("b - x * y\nX = A * B\nx = C\nA = 0.1\nB = 0.2\nC = 0.3")
    assert study.model.causes == {"X": Gate(Op.OR, ("B", Gate(Op.AND, ("A", "B")), "C")), "y": "B"}
    assert [(p.kind, p.severity, p.place.line) for p in study.problems] == [
        ("second-definition", "warning", 3)
    ]


@pytest.mark.parametrize(
    ("text", "blocked"),
    [
        ("T = X\nX = A\nX = 0.1\nA = 0.1", {"T", "X"}),
        ("T = A\nA = 0.1\nA = 0.2", {"T", "A"}),
        ("T = X\nX = A +\nU = A\nA = 0.1", {"T", "X"}),
        ("T = B\nA - B *\nB = 0.1", {"T", "A", "B"}),
        ("T = A\n + B\nA = 0.1", {"T", "B"}),
        ("T = A * not(T)\nA = 0.1", {"T"}),
        ("@cause T\n@supply U\nT = U + A\nU = T\nA = 0.1", {"T", "U"}),
    ],
)
def test_one_fault_gives_one_error_and_blocks_what_rests_on_it(text, blocked):
    study = read(text)
    assert set(study.blocked) == blocked
    assert sum(problem.severity == "error" for problem in study.problems) == 1


def test_values_follow_their_ranks():
    sets = [
        GenericSet("named", 0.2, events=("a1", "A2", "A3")),
        GenericSet("pattern", 0.4, events=("A*", "a *5")),
        GenericSet("own", 0.3),
    ]
    claims = [("A1", "own"), ("A2", "Own"), ("*3", "own"), ("*4", "own")]
    study = read("T = A1 + A2 + A3 + A4 + A5\nA1 = 0.1", *sets, claims=claims)
    assert study.probabilities() == {"A1": 0.1, "A2": 0.3, "A3": 0.2, "A4": 0.3, "A5": 0.4}
    assert not study.problems


@pytest.mark.parametrize(
    ("sets", "claims", "words"),
    [
        ([GenericSet("a", 0.1, events=("V*",)), GenericSet("b", 0.1, events=("*0)",))], [], "“b”"),
        ([GenericSet("a", events=("V1(0)",)), GenericSet("b", 0.1, events=("*",))], [], "has none"),
        ([GenericSet("b", 0.1, events=("*",))], [("V1(0)", "gone")], "not in the databank"),
        ([GenericSet("b", 7, events=("*",))], [], "faulty"),
        ([GenericSet("b", 0.1, events=("V1*1(0)", "V*2*)", "V?(0)"))], [], "no value"),
    ],
)
def test_a_doubtful_claim_gives_no_value(sets, claims, words):
    study = read("T = V1(0)", *sets, claims=claims)
    assert not study.values
    assert words in study.blocked["T"]


@pytest.mark.parametrize(
    ("text", "typos"),
    [
        ("T = Pump (Trip) + Pump (Tirp)\nPump (Trip) = 0.1", {"Pump (Tirp)"}),
        ("T = V1(0) + V1(O)\nV1(0) = 0.1", {"V1(O)"}),
        ("T = LT-101(1) + LT101(1)\nLT-101(1) = 0.1", {"LT101(1)"}),
        ("T = LIC1(1) + LCI1(1)", {"LCI1(1)"}),
        ("T = LT1(1) + PT1(1) + LT2(1) + LT1(-1) + LAH1(0) + LAL1(0) + V1(0) + RV1(0)", set()),
        ("T = Bus A (Loss) + Bus B (Loss) + PumpA + PumpB + P101A(0) + P101B(0) + A + B", set()),
        ("T = Heater + Header\nHeater = 0.1\nHeader = 0.1", set()),
    ],
)
def test_likely_typos_are_told_from_neighbours(text, typos):
    assert {problem.event for problem in found(read(text), "typo")} == typos


def test_a_declared_loop_is_still_reported():
    study = read((CASES / "supply-loop.eq").read_text())
    assert [(p.kind, p.severity) for p in study.problems] == [("loop", "note")]
    assert len(study.declared_loops) == 2


def test_a_directive_or_a_value_that_misses_its_event_is_reported():
    study = read("@supply Z\n@cause T\nT = A\nA = 0.1\nB = 0.1")
    assert [(p.kind, p.severity) for p in study.problems] == [
        ("directive", "error"),
        ("directive", "warning"),
        ("unused", "warning"),
    ]


def test_several_files_make_one_study():
    study = read_equations([("z.eq", "T = A + B"), ("a.eq", "a = 0.1\nU = *")])
    assert [str(problem.place) for problem in study.problems] == ["z.eq:1:9", "a.eq:2:5"]
    assert study.model.causes["T"].inputs == ("a", "B")


def test_too_many_events_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "EVENTS", 3)
    study = read("T = A + a\nU = C")
    assert [(p.kind, p.place.line) for p in study.problems] == [("too-large", 2)]
    assert not study.events


def test_random_studies_are_written_and_read_back():
    rng = random.Random(3)
    for _ in range(50):
        model, values = random_model(rng, loops=True, negation=True)
        study = read(write_equations(Study(model, {n: Fixed(p) for n, p in values.items()})))
        assert (study.model.causes, study.probabilities()) == (model.causes, values)
        for loop in filter(model.is_loop, model.groups):
            assert model.supply.isdisjoint(loop) == study.model.supply.isdisjoint(loop)
