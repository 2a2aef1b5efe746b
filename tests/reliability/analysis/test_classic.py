import itertools
import math
import random

import pytest

from reliability.analysis.classic import classic
from reliability.formats.databank import read_databank
from reliability.formats.equations import read_equations
from reliability.logic.events import Fixed
from reliability.logic.study import Study
from tests.oracle import enumerate_probabilities, random_model, settler
from tests.paths import CASES, EXPECTED


def figures(study, event, **options):
    return {row["key"]: row["probability"] for row in classic(study, event, **options)["methods"]}


def read(text, sets=()):
    return read_equations([("a.eq", text)], sets)


def random_studies(seed, **options):
    rng = random.Random(seed)
    for _ in range(25):
        model, values = random_model(rng, **options)
        yield Study(model, {name: Fixed(p) for name, p in values.items()}), values


def test_ignoring_repeats_gives_the_known_figures():
    sets = read_databank((CASES / "ammonia-databank.csv").read_bytes()).sets
    study = read((CASES / "ammonia.eq").read_text(), sets)
    for event, expected in EXPECTED["ammonia.eq"]["ignoring_repeated_events"].items():
        row = classic(study, event)["methods"][0]
        exact = EXPECTED["ammonia.eq"]["probability"][event]
        assert row["probability"] == pytest.approx(expected, rel=1e-9)
        assert row["error"] == pytest.approx(expected / exact - 1, abs=1e-9)


def test_each_method_matches_its_formula_on_a_small_tree():
    found = figures(read("T = A * B + A * C\nA = 0.1\nB = 0.2\nC = 0.3"), "T")
    assert found == pytest.approx(
        {
            "ignore_repeats": 1 - 0.98 * 0.97,
            "rank_repeats": 0.044,
            "patterns": 0.044,
            "tie_sets": 0.044,
            "rare_event": 0.05,
            "upper_bound": 1 - 0.98 * 0.97,
        }
    )


def test_the_event_that_matters_most_ranks_first():
    study = read("T = (B + A) * (B + C) * (A + D)\nA = 0.1\nB = 1e-6\nC = 0.1\nD = 0.001")
    result = classic(study, "T", conditioned=1)
    assert result["repeated"] == ["A", "B"]
    assert abs(result["methods"][1]["error"]) < 1e-3 < abs(result["methods"][0]["error"])


def test_patterns_absorb_and_keep_very_small_figures():
    found = figures(read("T = A * (A + B) * C\nA = 1e-20\nB = 0.5\nC = 1e-20"), "T")
    assert [found["patterns"], found["tie_sets"]] == pytest.approx([1e-40] * 2, rel=1e-9, abs=0)


def test_conditioning_on_every_repeat_is_exact():
    for study, values in random_studies(6, loops=True, negation=True):
        exact = enumerate_probabilities(study.model, values)["G5"]
        assert figures(study, "G5")["rank_repeats"] == pytest.approx(exact, abs=1e-12)


def test_factoring_keeps_the_logic():
    rng = random.Random(7)
    for study, values in random_studies(7, negation=True):
        state = {name: rng.random() < 0.5 for name in values}
        certain = Study(study.model, {name: Fixed(float(on)) for name, on in state.items()})
        assert figures(certain, "G5")["patterns"] == settler(study.model)(state)["G5"]


def test_tie_sets_agree_with_enumeration():
    for study, values in random_studies(8, loops=True):
        settle = settler(study.model)
        ties = []
        for size in range(len(values) + 1):
            for working in map(set, itertools.combinations(values, size)):
                fails = settle({name: name not in working for name in values})["G5"]
                if not fails and not any(tie <= working for tie in ties):
                    ties.append(working)
        expected = math.prod(1 - math.prod(1 - values[name] for name in tie) for tie in ties)
        assert figures(study, "G5")["tie_sets"] == pytest.approx(expected)


def test_tie_sets_are_refused_with_negation():
    assert figures(read("T = xor(A, B)\nA = 0.1\nB = 0.1"), "T")["tie_sets"] is None
