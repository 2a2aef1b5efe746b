import itertools
import json
import math
import random

import pytest

from benchmarks.networks import grid, thirteen_buses
from reliability.analysis.cut_sets import cut_sets
from reliability.analysis.importance import importance
from reliability.analysis.summary import summarise
from reliability.errors import InputError
from reliability.formats.equations import read_equations, write_equations
from reliability.formats.equations.offers import prefixed
from reliability.logic.sets import GenericSet
from reliability.networks import mesh, read_network, to_study
from reliability.networks.analysis import analyse_network
from reliability.networks.comparison import TOGETHER, compare_networks
from tests.paths import CASES

EXPECTED = json.loads((CASES / "expected.json").read_text())


def solved(text, sets=(), **options):
    network = read_network(text)
    return analyse_network(network, to_study(network, sets), **options)


def case(name, sets=(), changes=None):
    text = (CASES / name).read_text()
    for old, new in (changes or {}).items():
        text = text.replace(old, new)
    network = read_network(text)
    return network, to_study(network, sets)


@pytest.mark.parametrize("name", ["ring.yaml", "star.yaml", "bridge.yaml", "dip-barrier.yaml"])
def test_the_given_cases_hold(name):
    found = analyse_network(*case(name))["loads"]
    assert found == {load: pytest.approx(both, rel=1e-9) for load, both in EXPECTED[name].items()}


@pytest.mark.parametrize(
    ("n", "expected"), [(3, 0.9725021714), (5, 0.9755565895), (6, 0.9756449953), (8, 0.9756612645)]
)
def test_a_grid_has_its_published_reliability(n, expected):
    result = solved(grid(n))
    [load] = result["loads"].values()
    assert 1 - load["loss"] == pytest.approx(expected, abs=1e-10)
    assert len(result["perfect"]) == n * n


def random_network(seed):
    """At most 11 items can fail, so that every state can be listed."""
    draw = random.Random(seed)
    names = [f"N{i}" for i in range(draw.randint(3, 7))]
    roles = ["source", "load", *(draw.choice(["source", "load", "load", "", ""]) for _ in names)]
    nodes = {name: {"role": role} if role else {} for name, role in zip(names, roles, strict=False)}
    links = {}
    for i in range(draw.randint(len(names), 13)):
        a, b = draw.sample(names, 2)
        links[f"L{i}"] = {"between": [a, b]} if draw.random() < 0.65 else {"from": a, "to": b}
        links[f"L{i}"]["passes_dips"] = draw.random() < 0.6
    items = nodes | links
    failing = draw.sample(list(items), min(11, len(items)))
    for i, name in enumerate(failing):
        items[name]["fails"] = draw.choice([0, 1e-7, 1, *(draw.random() for _ in range(9))])
        if seed % 2 and i and draw.random() < 0.3:
            others = draw.sample(failing[:i], min(i, draw.randint(1, 2)))
            items[name]["given"] = {other: draw.choice([0, draw.random()]) for other in others}
    for name in draw.sample(list(items), 5):
        items[name]["dips"] = draw.random()
    return {"kind": "network", "nodes": nodes, "links": links}


def arcs(document):
    for name, link in document["links"].items():
        a, b = link.get("between") or (link["from"], link["to"])
        yield from [(name, a, b), (name, b, a)][: 1 + ("between" in link)]


def reached(starts, steps):
    found = set(starts)
    while more := {b for a, b in steps if a in found} - found:
        found |= more
    return found


def states(document):
    """Each set of failed items, with its probability and the nodes that are supplied."""
    items = document["nodes"] | document["links"]
    failing = [name for name, item in items.items() if "fails" in item]
    sources = {name for name, item in items.items() if item.get("role") == "source"}
    for bits in itertools.product([False, True], repeat=len(failing)):
        failed, chance = set(itertools.compress(failing, bits)), 1.0
        for name in failing:
            after = [p for other, p in items[name].get("given", {}).items() if other in failed]
            p = 1 - math.prod(1 - p for p in after) if after else items[name]["fails"]
            chance *= p if name in failed else 1 - p
        steps = [(a, b) for link, a, b in arcs(document) if failed.isdisjoint((link, b))]
        yield failed, chance, reached(sources - failed, steps)


def dip(document, load):
    items = document["nodes"] | document["links"]
    back = [(b, a) for link, a, b in arcs(document) if items[link]["passes_dips"]]
    nodes = reached([load], back)
    heard = nodes | {link for link, _, b in arcs(document) if b in nodes}
    return 1 - math.prod(1 - items[name].get("dips", 0) for name in heard)


@pytest.fixture(params=["as equations", "by a frontier"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(mesh, "_CYCLES", 99 if request.param == "as equations" else -1)


@pytest.mark.parametrize("seed", range(40))
def test_loss_and_dip_agree_with_enumeration(seed, either_way):
    document = random_network(seed)
    listed = list(states(document))
    for load, found in solved(json.dumps(document), inner=seed % 3 == 0)["loads"].items():
        loss = sum(chance for _, chance, supplied in listed if load not in supplied)
        assert found == pytest.approx({"loss": loss, "dip": dip(document, load)}, 1e-9, 1e-300)


@pytest.mark.parametrize("seed", range(0, 30, 2))
def test_cut_sets_and_importance_agree_with_enumeration(seed, either_way):
    document = random_network(seed)
    items = document["nodes"] | document["links"]
    for item in items.values():
        item.update({"fails": 0.3} if item.get("fails") in (0, 1) else {})
    study = to_study(read_network(json.dumps(document)))
    lost = {
        frozenset(f): chance for f, chance, supplied in states(document) if "N1" not in supplied
    }
    minimal = {cut for cut in lost if not any(cut - {name} in lost for name in cut)}
    found = cut_sets(study.model, "N1(loss)", study.probabilities(), 5000).largest
    assert {frozenset(e.removesuffix("(fails)") for e in cut.events) for cut in found} == minimal
    for event, measures in importance(
        study.model, "N1(loss)", study.probabilities()
    ).events.items():
        both = sum(chance for cut, chance in lost.items() if event.removesuffix("(fails)") in cut)
        assert measures.diagnostic == pytest.approx(both / sum(lost.values()), rel=1e-9)


@pytest.mark.parametrize("seed", range(50, 66))
def test_equations_over_several_loads_agree_with_enumeration(seed, either_way):
    document = random_network(seed)
    item = next(name for name, link in document["links"].items() if link.get("fails"))
    offered = prefixed(to_study(read_network(json.dumps(document))), "Net")
    text = (
        f"Top = net.N1(loss) * (Net.N2(loss) + X) + Net.{item}(fails) * not(Net.N1(loss))\nX = 0.3"
    )
    study = read_equations([("top.eq", text)], offers=lambda name: offered if "." in name else None)
    expected = sum(
        chance * (item in failed if "N1" in supplied else 0.3 if "N2" in supplied else 1)
        for failed, chance, supplied in states(document)
    )
    found = summarise(study, parts=True)["events"]["Top"]
    assert found == {"probability": pytest.approx(expected, rel=1e-9), "method": "exact"}


def test_the_load_of_a_mesh_is_exact_in_the_equations():
    offered = prefixed(to_study(read_network(grid(6))), "Grid")
    text = "Top = Grid.N5_5(loss) * Pump\nPump = 0.5"
    study = read_equations([("top.eq", text)], offers=lambda name: offered if "." in name else None)
    found = summarise(study, top="Top")["events"]["Top"]
    assert found == {
        "probability": pytest.approx((1 - 0.9756449953) / 2, rel=1e-8),
        "method": "exact",
    }


def test_its_equations_read_back_to_the_same_figures():
    network, study = case("ring.yaml")
    again = read_equations([("ring.eq", write_equations(study))])
    found = analyse_network(network, again)["loads"]
    assert found == {n: pytest.approx(both, rel=1e-9) for n, both in EXPECTED["ring.yaml"].items()}


def test_a_missing_set_withholds_only_what_rests_on_it():
    network, study = case("dip-barrier.yaml", [GenericSet("Reactor", 0.01)], {"0.01,": "Reacter,"})
    [problem] = study.problems
    assert (problem.place.line, problem.hint) == (9, "Did you mean Reactor?")
    loads = analyse_network(network, study)["loads"]
    assert loads["Sensitive"]["loss"] is None
    assert loads["Main"]["loss"] == pytest.approx(0.02392)


def test_a_tested_item_gives_its_average_and_not_the_zero_after_its_test():
    text = "kind: network\nnodes: {G: {role: source, fails: Diesel}, B: {role: load}}\n"
    sets = [GenericSet("diesel", rate_per_hour=1e-4, test_interval_hours=730)]
    loss = solved(text + "links: {L: {from: G, to: B}}", sets)["loads"]["B"]["loss"]
    assert loss == pytest.approx(1 + math.expm1(-0.073) / 0.073, rel=1e-6)


def test_a_load_that_no_source_reaches_is_lost_with_a_warning():
    result = solved("kind: network\nnodes: {G: {role: source}, B: {role: load}}")
    assert result["loads"]["B"]["loss"] == 1
    assert "No path leads from a source to B" in result["warnings"][0]


@pytest.mark.parametrize(
    ("links", "column", "words"),
    [
        ("L: {between: [Gen, Buss]}", 22, "Did you mean Bus?"),
        ("L: {from: Gen}", 3, "needs two ends"),
        ("L: {between: [Gen, Bus], to: Bus}", 3, "needs two ends"),
        ("L: {between: [Gen, gen]}", 3, "joins Gen to itself"),
        ("bus: {from: Gen, to: Bus}", 3, "Another item is called Bus"),
        ("L: {from: Gen, to: Bus, given: {X: 1}}", 35, "no node or link X"),
        ("L: {from: Gen, to: Bus, given: {L: 1}}", 34, "form a circle"),
    ],
)
def test_a_faulty_structure_is_refused_at_its_place(links, column, words):
    with pytest.raises(InputError) as raised:
        read_network(
            "kind: network\nnodes: {Gen: {role: source}, Bus: {role: load}}\nlinks:\n  " + links
        )
    [problem] = raised.value.problems
    assert (problem.place.line, problem.place.column) == (4, column)
    assert words in str(problem)


def test_the_sweep_finds_where_two_designs_change_places():
    start = "kind: network\nnodes: {G: {role: source}, B: {role: load}}\nlinks:\n"
    texts = {
        "one": start + "  A: {from: G, to: B, fails: 0.0004}",
        "two": start + "  A: {from: G, to: B, fails: Cable}\n  C: {from: G, to: B, fails: Cable}",
    }
    networks = {name: read_network(text) for name, text in texts.items()}
    sets = [GenericSet("Cable", 0.01)]
    result = compare_networks({name: (n, to_study(n, sets)) for name, n in networks.items()})
    changes = {
        sweep["name"]: [(c["value"], c["below"], c["above"]) for c in sweep["changes"][:1]]
        for sweep in result["sweeps"]
    }
    assert changes == {
        TOGETHER: [(pytest.approx(4), 1, 0)],
        "Cable": [(pytest.approx(0.02), 1, 0)],
        "Links that fail with 0.0004": [(pytest.approx(1e-4), 0, 1)],
    }


def test_rounding_is_no_change_of_ranking():
    result = compare_networks({name: case(f"{name}.yaml") for name in ("ring", "star")})
    subjects = [(subject["load"], subject["quantity"]) for subject in result["subjects"]]
    moved = {subjects[change["subject"]] for s in result["sweeps"] for change in s["changes"]}
    assert ("B3", "loss") in moved
    assert not {s for s in moved if s[0] == "B1" or s[1] == "dip"}


def test_the_example_has_13_buses_and_175_primary_events_in_both_forms():
    for network, study in thirteen_buses().values():
        assert (len(network.loads), study.problems, network.perfect) == (13, (), [])
        assert len(set(study.model.below(study.tops)) & study.values.keys()) >= 175
        assert "illustrative" in network.name
