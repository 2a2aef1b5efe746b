import random

import numpy as np
import pytest
from lxml import etree

from reliability.analysis.diagnosis import diagnose
from reliability.analysis.probability import quantify
from reliability.drawing.factor_graph import to_svg
from reliability.errors import InputError, TooLargeError
from reliability.factor_graphs import Count, FactorGraph, Table, of_network, of_tree, propagate
from reliability.formats.equations import read_equations
from reliability.logic.events import Fixed
from reliability.logic.model import Gate, Model, Op
from reliability.logic.study import Study
from reliability.networks import read_network, to_study
from tests.oracle import states
from tests.paths import CASES, EXPECTED


def study_of(text):
    return read_equations([("plant.eq", text)])


def network_graph(text, *events):
    network = read_network(text)
    study = to_study(network)
    return study, of_network(network, study, events)


def test_the_series_example_of_the_paper():
    """Its section 3.1: p(c2 fails | c1 works) p(c1 works) + p(c2 fails | c1 fails) p(c1 fails)."""
    text = """kind: network
nodes: {C1: {role: source, fails: 0.1}, C2: {role: load, fails: 0.2, given: {C1: 0.5}}}
links: {Pipe: {from: C1, to: C2}}"""
    _, graph = network_graph(text, "C2(fails)")
    beliefs = propagate(graph)
    assert graph.factors["C2(fails)"].fails.tolist() == [0.2, 0.5]
    assert (list(graph.factors), beliefs.method) == (["C2(fails)", "C1(fails)"], "exact")
    assert beliefs.failed["C2(fails)"] == pytest.approx(0.2 * 0.9 + 0.5 * 0.1, rel=1e-12)


def test_the_parallel_example_of_the_paper():
    """Its section 3.2: the sum over both of f(comp1) f(comp2) f(comp1, comp2, system)."""
    priors = {"C1": Table((), np.array(0.1)), "C2": Table((), np.array(0.2))}
    system = Table(("C1", "C2"), np.array([[0.01, 0.3], [0.4, 1]]))
    belief = propagate(FactorGraph({"System": system, **priors})).failed["System"]
    assert belief == pytest.approx(0.72 * 0.01 + 0.18 * 0.3 + 0.08 * 0.4 + 0.02, rel=1e-12)
    text = """kind: network
nodes: {C1: {role: source, fails: 0.1}, C2: {role: source, fails: 0.2}, System: {role: load}}
links: {A: {from: C1, to: System}, B: {from: C2, to: System}}"""
    beliefs = propagate(network_graph(text, "System(loss)")[1])
    assert (beliefs.failed["System(loss)"], beliefs.method) == (pytest.approx(0.02), "exact")


@pytest.mark.parametrize("seed", range(40))
def test_without_loops_every_belief_is_that_of_enumeration(seed):
    rng = random.Random(seed)
    values = {f"P{i}": rng.choice([1e-12, 0.01, 0.3, 0.9]) for i in range(10)}
    free, causes = list(values), {}
    while len(free) > 1:
        op = rng.choice(list(Op))
        count = 1 if op is Op.NOT else min(len(free), rng.choice([2, 3, 9]))
        inputs = tuple(free.pop(rng.randrange(len(free))) for _ in range(count))
        gate = Gate(op, inputs, rng.randint(1, count) if op is Op.ATLEAST else 0)
        if free and rng.random() < 0.3:
            free.append(gate)
        else:
            free.append(name := f"G{len(causes)}")
            causes[name] = gate
    study = Study(Model(causes), {name: Fixed(p) for name, p in values.items()})
    every = list(states(study.model, values))
    truth = rng.choice(every)[1]
    observed = {name: bool(truth[name]) for name in rng.sample(study.events, rng.randint(0, 3))}
    fitting = [(w, state) for w, state in every if observed.items() <= state.items()]
    beliefs = propagate(of_tree(study, free), observed)
    assert (beliefs.method, len(beliefs.changes)) == ("exact", 1)
    for name in study.events:
        exact = sum(w * state[name] for w, state in fitting) / sum(w for w, _ in fitting)
        assert beliefs.failed[name] == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(30))
def test_a_network_without_loops_is_exact_whichever_way_its_links_run(seed):
    rng = random.Random(seed)
    roles = ["load", "source", *rng.choices(["source", "none", "none"], k=5)]
    lines = ["kind: network", "nodes:"]
    lines += [f"  N{i}: {{role: {r}, fails: {rng.choice([0, 0.1])}}}" for i, r in enumerate(roles)]
    lines.append("links:")
    for i in range(1, len(roles)):
        a, b = rng.sample([f"N{i}", f"N{rng.randrange(i)}"], 2)
        ends = f"between: [{a}, {b}]" if rng.random() < 0.8 else f"from: {a}, to: {b}"
        lines.append(f"  L{i}: {{{ends}, fails: 0.2}}")
    study, graph = network_graph("\n".join(lines), "N0(loss)")
    beliefs = propagate(graph, {"N0(loss)": True})
    exact = diagnose(study, {"N0(loss)": True})
    assert beliefs.method == "exact"
    for finding in (each for each in exact.findings if each.event in graph.factors):
        assert beliefs.failed[finding.event] == pytest.approx(finding.posterior, rel=1e-9)
    loss = quantify(study.model, ["N0(loss)"], study.probabilities())[0].probability
    assert propagate(graph).failed["N0(loss)"] == pytest.approx(loss, rel=1e-9)


def test_the_star_is_exact_and_the_ring_is_approximate():
    star = propagate(network_graph((CASES / "star.yaml").read_text(), "B3(loss)")[1])
    assert star.failed["B3(loss)"] == pytest.approx(EXPECTED["star.yaml"]["B3"]["loss"], rel=1e-9)
    ring = propagate(network_graph((CASES / "ring.yaml").read_text(), "B3(loss)")[1])
    assert (star.method, ring.method, ring.converged) == ("exact", "approximate", True)
    assert ring.changes[-1] <= 1e-9 < ring.changes[0]


REPEATED = "Top = G * H\nG = A + B\nH = A + C\nA = 0.1\nB = 0.2\nC = 0.3"


@pytest.mark.parametrize("damping", [0, 0.3, 0.8])
def test_on_a_loop_the_belief_settles_on_the_figure_that_ignores_the_repeat(damping):
    graph = of_tree(study_of(REPEATED), ["Top"])
    beliefs = propagate(graph, damping=damping)
    assert (graph.loops, graph.feeds_back, beliefs.converged) == (1, False, True)
    assert beliefs.failed["Top"] == beliefs.trace[-1] == pytest.approx(0.28 * 0.37, rel=1e-7)


def test_messages_that_have_not_settled_say_so():
    graph = of_tree(study_of("X = A + Y\nY = B + X\nA = 0.001\nB = 0.001"), ["X"])
    beliefs = propagate(graph, rounds=5)
    assert (graph.feeds_back, beliefs.converged, len(beliefs.changes)) == (True, False, 5)


def test_a_wide_voting_gate_needs_no_table():
    names = [f"P{i}" for i in range(40)]
    study = study_of(
        "\n".join([f"Top = atleast(40, {', '.join(names)})", *(f"{n} = 0.1" for n in names)])
    )
    graph = of_tree(study, ["Top"])
    assert isinstance(graph.factors["Top"], Count)
    assert propagate(graph).failed["Top"] == pytest.approx(1e-40, rel=1e-9, abs=0)


def test_impossible_evidence_and_too_large_a_graph_are_refused():
    with pytest.raises(InputError, match="rule out both"):
        propagate(of_tree(study_of(REPEATED), ["Top"]), {"G": False, "A": True})
    chain = "\n".join([*(f"G{i} = G{i + 1}" for i in range(2100)), "G2100 = 0.1"])
    with pytest.raises(TooLargeError, match="2,000 variables"):
        of_tree(study_of(chain), ["G0"])


def test_the_picture_has_each_variable_and_dashes_one_edge_a_loop():
    _, graph = network_graph((CASES / "ring.yaml").read_text(), "B3(loss)")
    svg = etree.fromstring(to_svg(graph, propagate(graph), {}, lambda name: "<b>&"))
    assert sorted(svg.xpath("//@data-variable")) == sorted(graph.factors)
    assert len(svg.xpath("//*[@class='loop']")) == graph.loops > 0
    assert "<b>&" in "".join(svg.itertext())
