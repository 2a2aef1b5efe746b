import math

import pytest

from reliability.drawing import build_tree
from reliability.errors import InputError
from reliability.formats.databank import read_databank, write_databank
from reliability.formats.equations import read_equations
from reliability.fuzzy import possibility_cuts, read_fuzzy
from reliability.fuzzy.picture import notes_of
from reliability.logic.sets import GenericSet

TEXT = """\
kind: fuzzy
equations: |
  Top = A + B
events:
  A: {low: 0.01, mean: 0.02, high: 0.03}
  B: {words: Likely}
dependencies:
"""


def problems(text):
    try:
        return [str(problem) for problem in read_fuzzy(text, "f").logic.problems]
    except InputError as error:
        return list(map(str, error.problems))


@pytest.mark.parametrize(
    ("old", "new", "start"),
    [
        ("low: 0.01", "low: 0.025", "f:5:12: A: The low value, 0.025, is above the mean, 0.02."),
        ("high: 0.03", "high: 0.01", "f:5:36: A: The high value, 0.01, is below"),
        ("low: 0.01, ", "", "f:5:3: A: Its low value is missing."),
        ("high: 0.03", "high: 3", "f:5:36: A probability lies between 0 and 1"),
        ("Likely", "often", "f:6:14: B: “often” is not on the scale."),
        ("Likely", "likely, mean: 0.1", "f:6:14: B: It has more than one value."),
        ("words: Likely", "set: Pump", "f:6:12: B: No generic set is called “Pump”."),
        ("A + B", "A + B + C", "f:3:17: C: It has no value."),
        ("A + B", "atleast(2, A, B)", "f:3:3: Top uses atleast, for which possibility is not"),
        ("A + B", "A + not(B)", "f:3:3: Top uses not,"),
        ("A + B", "xor(A, B)", "f:3:3: Top uses xor,"),
        ("A + B", "A + A * B", "f:3:3: warning: Repeated under Top: A."),
        ("A + B", "A", "f:6:3: warning: B leads to no top event."),
        ("events:", "events:\n  Top: {mean: 0.1}", "f:5:3: Top: It has causes"),
        ("cies:", "cies: [{cause: A, effect: C, type: direct}]", "f:7:35: There is no event C."),
        ("cies:", "cies: [{cause: A, effect: B, type: accelerates}]", "f:7:16: It needs a level."),
        ("fuzzy", "fuzzy\ntree: study", "f:2:7: The model uses a study's tree, but no study"),
        ("fuzzy", "fuzzy\nexponent: k", "f:2:11: The exponent is m, or a number"),
    ],
)
def test_a_fault_is_named_at_its_place(old, new, start):
    (problem,) = problems(TEXT.replace(old, new))
    assert problem.startswith(start)


def test_equations_that_name_nothing_leave_no_model():
    assert "The model has no events" in problems("kind: fuzzy\nequations: = +")[0]


def test_an_unnamed_gate_shows_its_possibility_on_the_tree():
    tree = read_fuzzy(TEXT.replace("A + B", "A + A * B\n  Both = A * B"))
    notes = notes_of(tree)
    part = build_tree(tree.structure.model, "Top", notes).root.inputs[1].label
    assert str(part) == f"Both of | {notes.figures['Both']['probability']:.3f} | possibility"


def test_a_missing_value_blocks_only_what_rests_on_it():
    tree = read_fuzzy(TEXT.replace("words: Likely", ""))
    assert list(possibility_cuts(tree, [1])) == ["A"]


def test_both_scales_can_be_replaced():
    text = TEXT + "  - {cause: A, effect: B, type: accelerates, level: loosely}\n"
    tree = read_fuzzy(
        text + "scale: {likely: [0.1, 0.2, 0.9]}\ndependency_scale: {Loosely: [0.2, 1]}"
    )
    assert tree.primary["B"].probability == (0.1, 0.2, 0.9)
    assert tree.dependencies[0].strength == (0.2, 1)


def test_a_studys_tree_takes_its_ranges_from_generic_sets():
    sets = [
        GenericSet("Pump", 0.02, events=("P",), low=0.01, high=0.1),
        GenericSet("Trip", None, 1e-6, None, 8760, events=("T",), low=1e-7, high=2e-6),
    ]
    text = "Top = P * T + V + W\nV = 0.3\nW = 0.4\nOther = not(X)"
    document = "kind: fuzzy\ntree: study\ntop: top\nevents: {w: {words: likely}}"
    tree = read_fuzzy(document, study=read_equations([("", text)], sets))
    assert not tree.logic.problems
    assert {name: each.probability for name, each in tree.primary.items()} == {
        "P": (0.01, 0.02, 0.1),
        # The mission ends at a test, where the probability is 0.
        "T": pytest.approx([1 - math.exp(-rate * 8760) for rate in (1e-7, 1e-6, 2e-6)]),
        "V": (0.3, 0.3, 0.3),
        "W": (0.02, 0.05, 0.15),
    }


def test_a_databank_file_holds_low_and_high_in_the_unit_of_the_value():
    (one,) = read_databank(b"set,rate per year,low,high\nPump,8.76,0.876,87.6").sets
    assert (one.low, one.rate_per_hour, one.high) == pytest.approx((1e-4, 1e-3, 1e-2))
    for kind in "csv", "xlsx":
        assert read_databank(write_databank([one], kind)).sets == [one]
    with pytest.raises(InputError, match=r":2:3: The low value lies from 0 to 0\.1,"):
        read_databank(b"set,probability,low,high\nPump,0.1,0.2,0.3")
