"""Each table of docs/validation.md, worked out again.

A function gives a table's rows by their first cell. CITED stands for a figure from a paper, or
from a run that is too long to repeat.
"""

import csv
import math
from importlib.resources import files

import pytest

from benchmarks.drafting import compare
from benchmarks.networks import grid
from reliability import mfm, networks, read_databank, read_equations, read_openpsa, summarise
from reliability.analysis.classic import classic
from reliability.analysis.curves import curve, frequency
from reliability.analysis.cut_sets import cut_sets
from reliability.analysis.uncertainty import uncertainty
from reliability.factor_graphs import of_network, propagate
from reliability.formats.openpsa import write_openpsa
from reliability.fuzzy import read_fuzzy
from reliability.fuzzy.analysis import analyse_fuzzy
from reliability.mfm.analysis import analyse_flow_model
from reliability.networks.analysis import analyse_network
from simulation import read_model, simulate
from tests.docs.pages import fences, rounds_to, tables
from tests.openpsa import figures, scram
from tests.paths import CASES, EXPECTED, public

CITED = object()
TABLES = tables("validation")


def case(name):
    return (CASES / name).read_text("utf-8")


def labels(heading):
    return [row[0] for row in TABLES[heading]]


def ammonia():
    sets = read_databank(case("ammonia-databank.csv").encode()).sets
    return read_equations([("", case("ammonia.eq"))], sets)


def aralia(scratch):
    rows = {}
    for name in labels("The Aralia fault trees"):
        file = public("aralia") / f"{name}.xml"
        study = read_openpsa([file])
        (top,), values = study.tops, study.probabilities()
        sets = cut_sets(study.model, top, values, 0)
        rows[name] = CITED, figures(study)[top], CITED, sets.count
        if name == "edf9206":
            assert sum(n for order, n in sets.by_order.items() if order <= 20) == 385_825_320
        if name == "das9204":
            assert scram(file.read_bytes(), scratch) == pytest.approx(figures(study), 1e-5, 0)
    return rows


def exported(scratch):
    text = (files("hazop.examples") / "files" / "overfill.eq").read_text("utf-8")
    ours, theirs = {}, {}
    for study in ammonia(), read_equations([("", text)], mission_hours=4000):
        result = summarise(study)
        ours |= result["events"] | result["sequences"]
        theirs |= scram(write_openpsa(study), scratch, "--mission-time", str(study.mission_hours))
    identifiers = {
        "RV2(141)": "RV2_141",
        "N3(12)": "N3_12",
        "Trip fails": "Trip_fails",
        "Spill leaves the site": "Spill_leaves_the_site",
    }
    return {
        label: (theirs[identifier], ours[event]["probability"])
        for label in labels("Two examples, exported")
        for event, identifier in identifiers.items()
        if event in label
    }


def other_models(_):
    with (public("mef") / "expected.tsv").open() as file:
        theirs = {(name, event): p for name, event, p in csv.reader(file, delimiter="\t")}
    rows = {}
    for label in labels("Other people's models"):
        name, event = label.replace(":", ".xml").split()
        study = read_openpsa([public("plant" if "loca" in name else "mef") / name])
        rows[label] = theirs.get((name, event), CITED), figures(study)[event]
    return rows


def formulas(_):
    def study(*lines):
        return read_equations([("", "\n".join(lines))])

    def both(value):
        return "T = A * B", f"@value A = {value}", f"@value B = {value}"

    x, rate, repair = 1e-5 * 8760, 1e-5, 1 / 24
    tested = study(*both("tested(1e-5, 8760)"))
    repaired = study("T = A", "@value A = repairable(1e-5, 24)")
    voted = study("T = atleast(2, A, B, C)", "A = 0.1", "B = 0.1", "C = 0.1")
    grouped = study(*both(0.01), "@ccf Pair = A, B; beta-factor = 0.1")
    shared = study(*both("p"), "@parameter p = lognormal(0.01, 3)")
    return {
        "PFDavg of 1 out of 1": (CITED, 1 + math.expm1(-x) / x, curve(tested, "A")["average"]),
        "PFDavg of 1 out of 2": (
            CITED,
            1 + 2 * math.expm1(-x) / x - math.expm1(-2 * x) / (2 * x),
            curve(tested, "T")["average"],
        ),
        "Repaired in 24 h": (CITED, rate / (rate + repair), figures(repaired)["T"]),
        "Its failures a year": (
            CITED,
            8760 * rate * repair / (rate + repair),
            frequency(repaired, "T")["per_year"],
        ),
        "2 out of 3, each 0.1": (CITED, 3 * 0.1**2 - 2 * 0.1**3, figures(voted)["T"]),
        "Two of 0.01, beta factor 0.1": (CITED, 0.001 + 0.999 * 0.009**2, figures(grouped)["T"]),
        "Mean of two that share a lognormal of 0.01, error factor 3": (
            CITED,
            1e-4 * math.exp((math.log(3) / 1.645) ** 2),
            uncertainty(shared, "T", 100_000, 0).mean,
        ),
    }


def classic_methods(_):
    methods = classic(ammonia(), "N3(12)")["methods"]
    return {"Exact": (EXPECTED["ammonia.eq"]["probability"]["N3(12)"], 0)} | {
        each["title"]: (each["probability"], 100 * each["error"]) for each in methods
    }


def network_of(text):
    network = networks.read_network(text)
    return network, networks.to_study(network)


def supply_networks(_):
    def loss(text, load):
        return analyse_network(*network_of(text))["loads"][load]["loss"]

    q = 0.1
    bridge = 2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5
    rows = {"Loss across a bridge": (bridge, loss(case("bridge.yaml"), "Out"))}
    for form in "ring", "star":
        pair = EXPECTED[f"{form}.yaml"]["B3"]["loss"], loss(case(f"{form}.yaml"), "B3")
        rows[f"Loss of B3 in a {form} of five"] = pair
    for n, reference in {
        3: 0.9725021714,
        5: 0.9755565895,
        6: 0.9756449953,
        8: 0.9756612645,
    }.items():
        label = f"Supply across {'an' if n == 8 else 'a'} {n} × {n} grid"
        rows[label] = reference, 1 - loss(grid(n), f"N{n - 1}_{n - 1}")
    return rows


def factor_graphs(_):
    def belief(text, event):
        return propagate(of_network(*network_of(text), [event])).failed[event]

    series = next(each.text for each in fences("factor-graphs") if each.language == "yaml")
    return {"Failure in series": (0.2 * 0.9 + 0.5 * 0.1, belief(series, "C2(fails)"))} | {
        f"Loss of B3 in a {form} of five": (
            EXPECTED[f"{form}.yaml"]["B3"]["loss"],
            belief(case(f"{form}.yaml"), "B3(loss)"),
        )
        for form in ("star", "ring")
    }


def flow_models(_):
    model = mfm.read_flow_model(case("recirculation.yaml"))
    both = EXPECTED["recirculation.yaml"], analyse_flow_model(model, mfm.to_study(model))["goals"]
    return {
        goal: [side[goal][figure] for figure in ("propagated", "exact") for side in both]
        for goal in labels("Flow models")
    }


def fuzzy(_):
    texts = case("motor.yaml"), case("motor.yaml").replace("exponent: m", "exponent: 3")
    trees = [read_fuzzy(text) for text in texts]
    motors = [analyse_fuzzy(tree)["events"]["Motor"] for tree in trees]
    return {
        name: (CITED, *(tree.primary[name].possibility.centre for tree in trees))
        for name in trees[0].primary
    } | {
        "The motor, without dependencies": (
            CITED,
            *(motor["without_dependencies"]["possibility"] for motor in motors),
        ),
        "The motor, with dependencies": (CITED, *(motor["possibility"] for motor in motors)),
    }


def tank(_):
    tops = simulate(read_model(case("tank.yaml")), 100_000, 0)["top_events"]
    return {
        name: (EXPECTED["tank.yaml"][name][-1], top["probability"], *top["interval"])
        for name, top in tops.items()
    }


def drafting(_):
    counts = {kind: [*map(len, compare(kind).values())] for kind in ("cause", "symptom")}
    return {f"{kind.title()} equations": (sum(each), *each) for kind, each in counts.items()}


WORKED_OUT = {
    "The Aralia fault trees": aralia,
    "Two examples, exported": exported,
    "Other people's models": other_models,
    "Formulas": formulas,
    "The classic methods": classic_methods,
    "Networks": supply_networks,
    "Factor graphs": factor_graphs,
    "Flow models": flow_models,
    "Fuzzy fault trees": fuzzy,
    "Dynamic reliability": tank,
    "Drafting": drafting,
}


@pytest.mark.parametrize("heading", list(TABLES)[1:])
def test_a_table_prints_what_is_worked_out(heading, tmp_path):
    found = WORKED_OUT[heading](tmp_path)
    assert sorted(found) == sorted(labels(heading))
    wrong = [
        (label, printed, value)
        for label, *cells in TABLES[heading]
        for printed, value in zip(cells, found[label], strict=True)
        if value is not CITED and not rounds_to(printed, value)
    ]
    assert wrong == []


def test_a_figure_is_compared_to_its_last_printed_digit():
    assert rounds_to("2.41e-3", 0.0024086) and rounds_to("**46,188**", 46188)
    assert not rounds_to("2.40e-3", 0.0024086) and not rounds_to("0.230000", 0.230001)
