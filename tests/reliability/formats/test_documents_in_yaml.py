import random
from typing import Literal

import pytest

from reliability.errors import InputError
from reliability.formats.documents import Document, Name, Part, Source, Value, kind_of
from reliability.formats.rewriting import rewrite
from tests.paths import CASES


class Pump(Part):
    fails: Value = 0.0
    duty: Literal["running", "standby"] = "running"
    is_tested: bool = False


class Pumps(Document):
    pumps: dict[Name, Pump] = {}


def read(text):
    return Source("kind: pumps\n" + text).read(Pumps, "pumps").pumps


def problems(text):
    with pytest.raises(InputError) as raised:
        read(text)
    return [(p.place.line, p.place.column, f"{p.message} {p.hint}") for p in raised.value.problems]


@pytest.mark.parametrize(
    "typed", ["0.001", "1e-3", "1E-03", "0,001", "0.1%", "1/1,000", "1 in 1000", "1×10⁻³", "'.001'"]
)
def test_a_number_is_read_as_people_type_it(typed):
    assert read(f"pumps:\n  P:\n    fails: {typed}")["P"].fails == pytest.approx(0.001)


def test_names_and_sets_stay_text():
    pumps = read("pumps: {on: {fails: 11 kV motor}, 007: , 1e3: {}, null: }")
    assert list(pumps) == ["on", "007", "1e3", "null"]
    assert pumps["on"].fails == "11 kV motor"


def test_case_tabs_and_hard_spaces_do_not_matter():
    pumps = read("Pumps:\n\u00a0\u00a0P:\t{Duty: STANDBY, Is tested: yes}\t\n")
    assert pumps == {"P": Pump(duty="standby", is_tested=True)}


def test_every_problem_is_reported_at_its_place():
    found = problems("pumps:\n  A: {fials: 1}\n  B: {fails: 0,02}\n  C: {fails: 2}\n  D: {fails: }")
    assert [place[:2] for place in found] == [(3, 7), (4, 16), (5, 14), (6, 7)]
    assert "Did you mean fails?" in found[0][2]
    assert "a comma starts a new entry" in found[1][2]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("pumps:\n  A: {}\n  A: {}", 4, "on line 3 already"),
        ("pumps:\n  A: {fails: 1\n  B: {}", 3, "close the {"),
        ("pumps:\n\tA: {}", 3, "spaces, not tabs"),
        ("pumps: \x07", 2, "cannot be printed"),
        ('name: "\\0"', 2, "stands for no letter"),
        ("---\nkind: pumps", 3, "second document"),
        ("pumps: &a [*a]", 2, "No anchor"),
        ("pumps: " + "[" * 100_000, 2, "levels deep"),
        (
            "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9 * bool(i)}x]\n" for i in range(30)),
            7,
            "Aliases",
        ),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_refused_at_once(text, line, words):
    [(found, _, message)] = problems(text)
    assert (found, words in message) == (line, True)


def test_a_few_aliases_are_read():
    pumps = read("pumps:\n  A: &usual {fails: 0.1}\n  B: *usual\n  C: {<<: *usual, duty: standby}")
    assert [pump.fails for pump in pumps.values()] == [0.1] * 3


def test_the_kind_is_found_in_faulty_text_and_in_json():
    assert kind_of("# note\nunits:\n  kind: x\nKind: Network\nnodes: {") == "network"
    assert kind_of('{"name": "a", "kind": "network"}') == "network"
    assert kind_of("kind:\nnodes: {}") == ""
    assert kind_of("Top = A + B") == ""


TEXT = """\
# The plant
pumps:   # both
  A: {fails: 1e-3,   duty: standby}  # new in May
  # the old one
  B:
    fails: "0,02"
order:
  - [A, B]
"""


@pytest.mark.parametrize(
    ("change", "old", "new"),
    [
        (lambda d: d["pumps"]["A"].update(fails="0.5"), "1e-3", "0.5"),
        (lambda d: d["pumps"]["A"].pop("duty"), ",   duty: standby", ""),
        (lambda d: d["pumps"]["B"].update(duty="a: b"), '02"\n', '02"\n    duty: "a: b"\n'),
        (lambda d: d["pumps"].update(C=d["pumps"].pop("B")), "  B:", "  C:"),
        (lambda d: d["pumps"].pop("A"), TEXT.split("\n")[2] + "\n", ""),
        (lambda d: d["order"][0].insert(1, "C"), "[A, B]", "[A, C, B]"),
        (lambda d: d.update(layout={"A": [0, -20]}), "B]\n", "B]\nlayout:\n  A: [0, -20]\n"),
    ],
)
def test_a_rewrite_touches_only_what_has_changed(change, old, new):
    data = Source(TEXT).data
    change(data)
    assert rewrite(TEXT, data) == TEXT.replace(old, new)


def test_a_change_that_an_alias_would_spread_is_refused():
    with pytest.raises(InputError, match="Make it in the text"):
        rewrite("A: &a {x: 1}\nB: *a\n", {"A": {"x": "2"}, "B": {"x": "1"}})


def collections(data):
    if isinstance(data, dict | list) and data:
        yield data
        for part in data.values() if isinstance(data, dict) else data:
            yield from collections(part)


@pytest.mark.parametrize("seed", range(20))
def test_any_run_of_changes_can_be_written_and_keeps_the_first_comment(seed):
    draw = random.Random(seed)
    text = TEXT + (CASES / "ring.yaml").read_text() + "list:\n- a: 1\n  b: [1,\n    2]\n- |\n  x\n"
    values = [
        "x",
        "- y",
        "a #b",
        "null",
        "",
        "é\n",
        "[",
        {"k": ["1"]},
        ["1", "2"],
        {"m": {"n": "1"}},
    ]
    for step in range(12):
        data = Source(text).data
        where = draw.choice(list(collections(data)))
        key = draw.choice(list(where) if isinstance(where, dict) else range(len(where)))
        verb = draw.choice(["set", "add", "drop"])
        if verb == "drop" and len(where) > 1:
            del where[key]
        elif verb == "add" and isinstance(where, list):
            where.insert(key, draw.choice(values))
        else:
            where[f"new {step}" if verb == "add" else key] = draw.choice(values)
        text = rewrite(text, data)
        assert Source(text).data == data
    assert text.startswith("# The plant\n")
