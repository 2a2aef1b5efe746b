"""A loop that the budget cannot solve ends with sure bounds, or with a message."""

from dataclasses import replace

import pytest

from benchmarks.networks import grid
from reliability.analysis.probability import quantify
from reliability.analysis.single_points import single_points
from reliability.bdd import Budget, compile_diagram
from reliability.errors import TooLargeError
from reliability.logic.loops import to_circuit
from reliability.logic.model import Gate, Model, Op
from reliability.networks import read_network, to_study

SIZE = 60


def everyone_causes_everyone(supply=frozenset()):
    """As a cause loop each event is the OR of all the primary ones. As a supply loop, certain."""
    events = [f"E{i}" for i in range(SIZE)]
    causes = {
        name: Gate(Op.OR, (f"P{i}", *(Gate(Op.AND, (other, "On")) for other in events)))
        for i, name in enumerate(events)
    }
    causes |= {"Apart": Gate(Op.AND, ("P0", "P1")), "Not": Gate(Op.NOT, ("E0",))}
    return Model(causes, supply), {f"P{i}": 0.01 for i in range(SIZE)} | {"On": 0.5}


@pytest.mark.parametrize(
    ("supply", "truth"),
    [(frozenset(), 0.5 * 0.01 + 0.5 * (1 - 0.99**SIZE)), (frozenset(["E0"]), 0.5 * 0.01 + 0.5)],
)
def test_bounds_hold_the_truth_and_other_events_stay_exact(supply, truth):
    model, values = everyone_causes_everyone(supply)
    looped, apart = quantify(model, ["E0", "Apart"], values, Budget(memory_bytes=3e6))
    assert looped.method == "bounds"
    assert looped.lower <= truth * (1 + 1e-12) and truth <= looped.upper * (1 + 1e-12)
    assert (apart.method, apart.probability) == ("exact", pytest.approx(1e-4))


def test_under_a_negation_there_is_a_message_and_no_figure():
    model, values = everyone_causes_everyone()
    with pytest.raises(TooLargeError, match="too closely to be solved within the limits"):
        quantify(model, ["Not"], values, Budget(0))


def test_a_negation_is_seen_though_a_few_sweeps_reach_nothing_under_it():
    # The failure enters far from E0. So E0 is never after a few sweeps, and always from above.
    events, chain = [f"E{i}" for i in range(SIZE)], [f"C{i}" for i in range(12)]
    causes = {}
    for i, name in enumerate(chain):
        near = chain[max(0, i - 1) : i] + chain[i + 1 : i + 2]
        causes[name] = Gate(Op.OR, (*near, *["P"] * (i == 0), *["E0"] * (name == chain[-1])))
    causes |= {name: Gate(Op.OR, (*events, chain[-1])) for name in events}
    model = Model(causes | {"Safe": Gate(Op.NOT, ("E0",))})
    assert quantify(model, ["Safe"], {"P": 0.25})[0].probability == 0.75
    with pytest.raises(TooLargeError, match="too closely"):
        quantify(model, ["Safe"], {"P": 0.25}, Budget(0))


def test_a_grid_stops_being_written_out_when_the_time_is_up():
    study = to_study(read_network(grid(14)))
    model = replace(study.model, shortcut=None)
    for stage in (to_circuit, compile_diagram):
        with pytest.raises(TooLargeError, match="too closely"):
            stage(model, study.tops, Budget(0))


def test_single_points_keep_to_their_budget():
    model = Model({"Top": Gate(Op.OR, ("A", Gate(Op.ATLEAST, ("B", "C", "D"), 2)))})
    assert single_points(model, "Top") == {"A"}
    assert single_points(model, "Top", Budget(0)) == set()
