import random

import pytest

from reliability.analysis.probability import quantify
from reliability.bdd import Budget, compile_diagram
from reliability.errors import TooLargeError
from reliability.logic.model import Gate, Model, Op
from tests.oracle import enumerate_probabilities, random_model
from tests.reliability.bdd.models import tangle

NO_MEMORY = 20_000


def assert_holds(figure, expected):
    if figure.method == "exact":
        assert figure.probability == pytest.approx(expected, rel=1e-11, abs=0)
    else:
        assert 0 <= figure.lower <= expected <= figure.upper * (1 + 1e-15) <= 1 + 1e-15


@pytest.fixture
def nothing_is_built(monkeypatch):
    def refuse(*_):
        raise TooLargeError

    monkeypatch.setattr("reliability.bdd.assembly.sprint", refuse)


@pytest.mark.usefixtures("nothing_is_built")
@pytest.mark.parametrize("seed", range(60))
def test_bounds_hold_the_enumerated_figure_and_close_in_on_it(seed):
    model, values = random_model(random.Random(seed), loops=seed % 3 == 0, negation=seed % 2)
    expected = enumerate_probabilities(model, values)
    for seconds in 0, 60:
        figures = quantify(model, list(expected), values, Budget(seconds))
        for figure, truth in zip(figures, expected.values(), strict=True):
            assert_holds(figure, min(truth, 1))
            assert not seconds or figure.upper - figure.lower <= 2e-3 * truth


@pytest.mark.parametrize("negation", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_where_one_unsolved_module_is_inside_another(seed, negation, request):
    inner, inner_values = tangle(seed, 60, negation, prefix="Inner ")
    outer, values = tangle(seed + 50, 60, negation)
    model = Model({**outer.causes, **inner.causes, "P3": "Inner G0"})
    values = {name: p * 1e-4 ** (seed % 2) for name, p in (values | inner_values).items()}
    roots = ["G0", Gate(Op.NOT, ("G0",))]
    expected = quantify(model, roots, values)
    request.getfixturevalue("nothing_is_built")
    for root, exact in zip(roots, expected, strict=True):
        (figure,) = quantify(model, [root], values, Budget(memory_bytes=NO_MEMORY))
        assert (exact.method, figure.method) == ("exact", "bounds")
        assert_holds(figure, exact.probability)


def test_easy_events_stay_exact_beside_a_hard_one():
    hard, values = tangle(1, 1500)
    model = Model({**hard.causes, "Easy": Gate(Op.ATLEAST, ("P1", "P2", "P3"), 2)})
    top, easy = quantify(model, ["G0", "Easy"], values, Budget(seconds=1))
    a, b, c = (values[name] for name in ("P1", "P2", "P3"))
    assert easy.as_json() == {
        "probability": pytest.approx(a * b + a * c + b * c - 2 * a * b * c),
        "method": "exact",
    }
    assert top.as_json() == {
        "probability": top.upper,
        "method": "bounds",
        "lower": top.lower,
        "upper": top.upper,
    }


def test_events_that_are_certain_can_make_a_hard_model_exact():
    model, values = tangle(2, 400)
    free = {f"P{i}": 0.3 for i in range(5)}
    values = {name: float(i % 3 == 0) for i, name in enumerate(values)} | free
    fixed = {name: Gate(Op.AND if p else Op.OR, ()) for name, p in values.items() if p != 0.3}
    expected = quantify(Model({**model.causes, **fixed}), ["G0"], free)
    assert quantify(model, ["G0"], values, Budget(memory_bytes=500_000)) == expected


def test_a_vote_too_wide_to_write_out_gets_bounds():
    names = tuple(f"P{i}" for i in range(20_000))
    (figure,) = quantify(Model({}), [Gate(Op.ATLEAST, names, 10_000)], dict.fromkeys(names, 0.5))
    assert figure.method == "bounds"
    assert figure.lower <= 0.5028 <= figure.upper


@pytest.mark.parametrize("budget", [{"seconds": 0}, {"memory_bytes": NO_MEMORY}])
def test_an_exact_diagram_past_the_budget_is_refused(budget):
    with pytest.raises(TooLargeError):
        compile_diagram(tangle(1, 400)[0], ["G0"], Budget(**budget))


def test_progress_only_rises():
    model, values = tangle(1, 1500)
    shares = []
    quantify(model, ["G0", "G1"], values, Budget(seconds=1.5, progress=shares.append))
    assert shares and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1
