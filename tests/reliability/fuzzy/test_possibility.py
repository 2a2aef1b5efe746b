import json
import random
from itertools import product

import numpy as np
import pytest

from reliability.errors import InputError
from reliability.fuzzy import possibility_cuts, read_fuzzy
from reliability.fuzzy.analysis import analyse_fuzzy, contributions
from reliability.fuzzy.numbers import Triangle
from tests.paths import CASES

MOTOR = (CASES / "motor.yaml").read_text()
EXPECTED = json.loads((CASES / "expected.json").read_text())["motor.yaml"]
LEVELS = np.linspace(0, 1, 21)


def H(x, y):
    if 0 in (x, y):
        return 0.0
    return 1 / (1 + (((1 - x) / x) ** (1 / 3) + ((1 - y) / y) ** (1 / 3)) ** 3)


def G(x, y):
    if 1 in (x, y):
        return 1.0
    s = ((x / (1 - x)) ** 3 + (y / (1 - y)) ** 3) ** (1 / 3)
    return s / (1 + s)


def model(equations, events, dependencies=(), **more):
    entries = {n: dict(zip(("low", "mean", "high"), v, strict=True)) for n, v in events.items()}
    keys = "cause", "effect", "type", "level"
    links = [dict(zip(keys, each, strict=False)) for each in dependencies]
    document = {"kind": "fuzzy", "equations": equations, "events": entries, "dependencies": links}
    return read_fuzzy(json.dumps(document | more, indent=1))


def at_one(tree):
    return {name: cuts[0, 0] for name, cuts in possibility_cuts(tree, [1]).items()}


def random_tree(seed):
    """A dependency leads only to a later event, so there is no circle."""
    draw = random.Random(seed)
    events = {
        f"E{i}": sorted(
            draw.choice([0, 1, 10 ** -draw.uniform(0, 9), draw.random()]) for _ in "lmh"
        )
        for i in range(5)
    }
    names, equations = list(events), []
    for i in range(4):
        a, b, c = draw.sample(names, 3)
        equations.append(f"G{i} = {a} {draw.choice('+*')} {b} {draw.choice('+*')} {c}")
        names.append(f"G{i}")
    pairs = {tuple(sorted(draw.sample(range(len(names)), 2))) for _ in range(4)}
    kinds = [("direct",), ("sequence",), *(("accelerates", level) for level in (0, 0.4, 1))]
    return model(equations, events, [(names[a], names[b], *draw.choice(kinds)) for a, b in pairs])


@pytest.mark.parametrize("key", EXPECTED)
def test_the_motor_gives_the_reference_cuts(key):
    events = analyse_fuzzy(read_fuzzy(MOTOR))["events"]
    for level, cuts in EXPECTED[key].items():
        for name, cut in cuts.items():
            found = events[name].get(key, events[name])["cuts"][f"{float(level[6:]):.1f}"]
            assert found == pytest.approx(cut, abs=1e-9)


def test_table_2_comes_out_with_the_exponent_m_and_not_with_3():
    table = {"EMS": 0.498, "PTS": 0.616, "VS": 0.528, "SS": 0.492}

    def centres(text):
        return {name: each.possibility.centre for name, each in read_fuzzy(text).primary.items()}

    assert centres(MOTOR) == pytest.approx(table, abs=0.002)
    assert centres(MOTOR.replace("exponent: m", "")) != pytest.approx(table, abs=0.002)


@pytest.mark.parametrize(
    ("three", "m"),
    [
        ((0.0007, 0.0021, 0.0063), 2),
        ((0.001, 0.0031, 0.004), 2.5),
        ((0.01, 0.01, 0.05), 2.5),
        ((0.007, 0.07, 0.07), 3),
        ((0, 0.1, 0.1), 3.5),
        ((0, 0, 0), 2),
    ],
)
def test_fuzziness_follows_table_1(three, m):
    assert Triangle(*three).m == m


@pytest.mark.parametrize("seed", range(40))
def test_cuts_are_nested_and_no_dependency_lowers_one(seed):
    tree = random_tree(seed)
    found, plain = possibility_cuts(tree, LEVELS), possibility_cuts(tree.independent, LEVELS)
    assert len(plain) == 9
    for name, cuts in plain.items():
        low, high = found[name]
        assert np.all((low >= 0) & (low <= high) & (high <= 1))
        assert np.all(np.diff(low) >= -1e-15) and np.all(np.diff(high) <= 1e-15)
        assert np.all(found[name] >= cuts - 1e-15)


def test_cuts_agree_with_the_extension_principle_on_a_grid():
    events = {"A": (0.001, 0.004, 0.01), "B": (0.01, 0.02, 0.03), "C": (1e-4, 2e-3, 0.01)}
    tree = model("T = A * B", events, [("C", "B", "sequence")])
    grid = np.linspace(0, 1, 41)
    members = [1 / (1 + 20 * abs(grid - p.centre) ** p.m) for _, p, _ in tree.primary.values()]
    grades = np.min(list(product(*members)), axis=1)
    values = np.array([H(a, G(b, 0.5 * H(c, b))) for a, b, c in product(grid.tolist(), repeat=3)])
    for alpha in 0.2, 0.5, 0.8:
        low, high = possibility_cuts(tree, [alpha])["T"][:, 0]
        inside = values[grades >= alpha]
        assert low - 1e-12 <= inside.min() < low + 0.02
        assert high - 0.05 < inside.max() <= high + 1e-12


def test_each_type_of_dependency_follows_its_formula_along_a_chain():
    events = {
        name: (mean, mean, mean)
        for name, mean in zip("ABCD", (0.1, 0.01, 0.02, 0.001), strict=True)
    }
    links = [
        ("C", "D", "sequence"),
        ("B", "C", "accelerates", "Highly dependent"),
        ("A", "B", "direct"),
    ]
    tree = model("T = D", events, links)
    a, b, c, d = map(at_one(tree.independent).get, "ABCD")
    c = G(c, H(G(b, a), 0.9))
    assert at_one(tree)["T"] == pytest.approx(G(d, 0.5 * H(c, d)), rel=1e-12)


def test_means_of_0_and_1_are_impossible_and_certain():
    tree = model("Both = A * B\nEither = A + B", {"A": (0, 0, 0.1), "B": (0.5, 1, 1)})
    assert at_one(tree) == {"A": 0, "B": 1, "Both": 0, "Either": 1}


def test_a_contribution_is_the_fall_without_it():
    tree = read_fuzzy(MOTOR)
    found = contributions(tree, "Motor")
    assert [row["name"] for row in found["events"]] == ["PTS", "EMS", "VS", "SS"]
    without = read_fuzzy(MOTOR.replace("  - {cause: VS", "  # "))
    fall = pytest.approx(at_one(tree)["Motor"] - at_one(without)["Motor"])
    assert found["dependencies"][0] == {
        "name": "VS accelerates EMS",
        "words": "type II",
        "fall": fall,
    }


@pytest.mark.parametrize(
    "links",
    [
        [("A", "B", "direct"), ("B", "A", "sequence")],
        [("A", "A", "direct")],
        [("T", "A", "accelerates", 0.5)],
    ],
)
def test_a_circle_of_dependencies_is_named(links):
    with pytest.raises(InputError, match="A depends on itself, in a circle"):
        model("T = A + B", dict.fromkeys("AB", (0.1, 0.1, 0.1)), links)


def test_a_chain_of_thousands_of_gates_is_ordinary():
    lines = [f"G{i} = G{i + 1} + Z" for i in range(3000)]
    found = at_one(model(lines, {"G3000": (0.1, 0.1, 0.1), "Z": (0, 0, 0)}))
    assert found["G0"] == pytest.approx(found["G3000"])
