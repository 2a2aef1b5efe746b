import csv
import math
import random
import subprocess
import sys
from collections import Counter

import pytest

from reliability.analysis.cut_sets import cut_sets
from reliability.analysis.probability import quantify
from reliability.bdd import Budget, DiagramCache
from reliability.errors import InputError
from reliability.formats.databank import read_databank
from reliability.formats.equations import read_equations
from reliability.formats.openpsa import read_openpsa
from reliability.logic.model import FALSE, TRUE, Gate, Model, Op
from tests.oracle import enumerate_probabilities, random_model
from tests.paths import CASES, EXPECTED, ROOT, public
from tests.reliability.bdd.models import tangle


def exact(model, roots, values, **options):
    figures = quantify(model, roots, values, **options)
    assert all(figure.method == "exact" for figure in figures)
    return [figure.probability for figure in figures]


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=0)


def binomial_tail(n, k, p):
    return sum(math.comb(n, i) * p**i * (1 - p) ** (n - i) for i in range(k, n + 1))


@pytest.mark.parametrize("seed", range(60))
def test_the_path_for_hard_modules_agrees_with_enumeration(seed, monkeypatch):
    monkeypatch.setattr("reliability.bdd.assembly.sprint", lambda *_: None)
    model, values = random_model(random.Random(seed), loops=seed % 3 == 0, negation=seed % 2)
    expected = enumerate_probabilities(model, values)
    for roots in list(expected), ["G5"]:
        assert exact(model, roots, values) == close([expected[name] for name in roots])


def test_the_ammonia_study_has_its_published_figures_and_cut_sets():
    sets = read_databank((CASES / "ammonia-databank.csv").read_bytes(), "").sets
    study = read_equations([("", (CASES / "ammonia.eq").read_text())], sets)
    expected, values = EXPECTED["ammonia.eq"]["probability"], study.probabilities()
    assert exact(study.model, list(expected), values) == close(list(expected.values()), 1e-9)
    assert cut_sets(study.model, "RV2(141)", values, 1).count == 120


@pytest.mark.parametrize(("k", "n"), [(3, 3), (1, 3), (2, 4), (3, 4), (2, 900), (150, 300)])
def test_a_vote_occurs_when_k_or_more_inputs_do(k, n):
    names = tuple(f"P{i}" for i in range(n))
    found = exact(Model({}), [Gate(Op.ATLEAST, names, k)], dict.fromkeys(names, 0.1))
    assert found == close([binomial_tail(n, k, 0.1)])


def test_a_tiny_probability_is_not_rounded_to_zero():
    all_three = Gate(Op.AND, tuple("ABC"))
    none_fails_to = Gate(Op.NOT, (Gate(Op.OR, tuple(Gate(Op.NOT, (x,)) for x in "ABC")),))
    roots = [all_three, none_fails_to, Gate(Op.OR, (all_three, Gate(Op.AND, tuple("ABD"))))]
    assert exact(Model({}), roots, dict.fromkeys("ABCD", 1e-10)) == close(
        [1e-30, 1e-30, 2e-30], 1e-9
    )


def test_a_top_may_be_always_or_never_true():
    not_a = Gate(Op.NOT, ("A",))
    roots = [TRUE, FALSE, Gate(Op.OR, ("A", not_a)), Gate(Op.AND, ("A", not_a)), not_a]
    assert exact(Model({}), roots, {"A": 0.25}) == [1, 0, 1, 0, 0.75]
    assert quantify(Model({}), [], {}) == []


@pytest.mark.parametrize("values", [{}, {"A": math.nan}, {"A": 1.5}, {"A": -0.1}])
def test_a_missing_or_impossible_value_is_refused_by_name(values):
    with pytest.raises(InputError, match="A has"):
        quantify(Model({}), [Gate(Op.OR, ("A", "B"))], values | {"B": 0.1})


@pytest.mark.parametrize("shared", [False, True])
def test_a_chain_of_thousands_of_equations_has_every_figure(shared):
    n, causes, expected = 3000, {"G0": "P0"}, [0.5]
    for i in range(1, n):
        own = Gate(Op.AND, (f"P{i}", "Power")) if shared else f"P{i}"
        causes[f"G{i}"] = Gate(Op.OR if i % 2 else Op.AND, (f"G{i - 1}", own))
        expected.append(0.5 + expected[-1] / 2 if i % 2 else expected[-1] / 2)
    values = {f"P{i}": 0.5 for i in range(n)} | {"Power": 1.0}
    assert exact(Model(dict(reversed(causes.items()))), list(causes), values) == close(expected)


def test_a_long_ladder_of_shared_gates_is_exact():
    causes, rung = {"G0": TRUE, "G1": TRUE}, {(1, 1): 1.0}
    for i in range(2, 2500):
        ways = Gate(Op.AND, (f"G{i - 1}", f"P{i}")), Gate(Op.AND, (f"G{i - 2}", f"Q{i}"))
        causes[f"G{i}"] = Gate(Op.OR, ways)
        previous, rung = rung.items(), Counter()
        for (older, newer), chance in previous:
            stays_clear = 0.01 ** (older + newer)
            rung[newer, 0] += chance * stays_clear
            rung[newer, 1] += chance * (1 - stays_clear)
    model = Model(causes)
    found = exact(model, ["G2499"], dict.fromkeys(model.primary, 0.99))
    assert found == close([rung[0, 1] + rung[1, 1]], 1e-9)


def test_the_order_of_lines_and_inputs_does_not_change_a_figure():
    model, values = tangle(3, 100, negation=True)
    rng = random.Random(0)
    shuffled = {
        name: Gate(gate.op, tuple(rng.sample(gate.inputs, len(gate.inputs))), gate.k)
        for name, gate in rng.sample(list(model.causes.items()), len(model.causes))
    }
    assert exact(Model(shuffled), ["G0"], values) == close(exact(model, ["G0"], values))


def test_a_change_of_a_value_does_not_rebuild_the_diagram():
    model, values = tangle(3, 100)
    cache, halved = DiagramCache(), {name: p / 2 for name, p in values.items()}
    quantify(model, ["G0"], values, cache=cache)
    too_little = Budget(memory_bytes=0)
    found = exact(Model(dict(model.causes)), ["G0"], halved, budget=too_little, cache=cache)
    assert found == exact(model, ["G0"], halved)


def test_the_cache_tells_models_apart_and_follows_new_names():
    cache, values = DiagramCache(most=2), {"A": 0.5, "B": 0.25, "C": 0.125}
    tops = [Gate(Op.AND, ("A", "B")), Gate(Op.OR, ("A", "B")), Gate(Op.AND, ("C", "B")), "A"] * 2
    found = [exact(Model({"Top": top}), ["Top"], values, cache=cache)[0] for top in tops]
    assert found == [0.125, 0.625, 0.03125, 0.5] * 2


def test_a_budget_can_be_made_without_loading_numba():
    code = "import sys; from reliability.bdd import Budget; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_the_aralia_trees_have_their_published_figures_and_counts():
    folder = public("aralia")
    with (folder / "expected.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    # The two largest belong to the benchmark.
    for row in rows:
        if row["tree"] not in ("das9701", "nus9601"):
            study, cache = read_openpsa([folder / f"{row['tree']}.xml"]), DiagramCache()
            model, values = study.model, study.probabilities()
            found = exact(model, study.tops, values, cache=cache)
            assert found == close([float(row["probability"])], 1e-5), row["tree"]
            count = cut_sets(model, study.tops[0], values, 0, cache=cache).count
            assert count == int(row["minimal_cut_sets"]), row["tree"]


def test_the_plant_model_has_its_published_figures():
    study = read_openpsa([public("plant") / "large-loca.xml"])
    roots = [study.sequences[name] for name in ("S5", "S6", "S7")]
    roots += ["FT42.G186", "FT44.G31", "FT51.G227"]
    expected = [0, 0.0049738, 0, 0.0508863, 0.0508952, 0.0507928]
    assert exact(study.model, roots, study.probabilities()) == close(expected, 1e-5)
