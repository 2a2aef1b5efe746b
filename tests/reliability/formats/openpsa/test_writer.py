import random

import pytest
from lxml import etree

from reliability.errors import InputError
from reliability.formats.databank import read_databank
from reliability.formats.equations import read_equations
from reliability.formats.openpsa import read_openpsa, write_openpsa
from reliability.logic.events import Fixed
from reliability.logic.model import Gate, Model, Op
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study
from tests.openpsa import data, figures, gate, read, refer, scram, tree
from tests.oracle import enumerate_probabilities, random_model
from tests.paths import CASES, public
from tests.reliability.formats.openpsa.test_reader import EXPRESSIONS


def back(study):
    return read_openpsa([("export.xml", write_openpsa(study))])


def by_scram(study, folder):
    """SCRAM's figures for an export, under the study's own names."""
    export = write_openpsa(study)
    marks = etree.fromstring(export).xpath("//attribute[@name='guideword-name']")
    names = {mark.getparent().getparent().get("name"): mark.get("value") for mark in marks}
    found = scram(export, folder, "--mission-time", str(study.mission_hours))
    return {names.get(name, name): p for name, p in found.items()}


@pytest.mark.parametrize("seed", range(40))
def test_a_random_model_keeps_its_figures_in_scram_and_on_import(seed, tmp_path):
    model, values = random_model(random.Random(seed), loops=seed % 2, negation=True)
    study = Study(model, {name: Fixed(p) for name, p in values.items()})
    exact = enumerate_probabilities(model, values)
    again = back(study)
    assert set(again.tops) == set(study.tops)
    assert figures(again, model.causes) == pytest.approx({n: exact[n] for n in model.causes})
    theirs = by_scram(study, tmp_path)
    assert theirs
    assert theirs == pytest.approx({name: exact[name] for name in theirs}, rel=1e-5)


def test_two_inputs_that_are_one_event_have_two_votes_and_add_no_top(tmp_path):
    study = read_equations([("a.eq", "Top = atleast(2, A, Same, B)\nSame = A\nA = 0.1\nB = 0.2")])
    assert by_scram(study, tmp_path)["Top"] == 0.1
    assert figures(back(study)) == {"Top": pytest.approx(0.1)}


def test_the_ammonia_study_keeps_its_names_and_shares_its_sets(tmp_path):
    sets = read_databank((CASES / "ammonia-databank.csv").read_bytes(), "bank.csv").sets
    study = read_equations([("ammonia.eq", (CASES / "ammonia.eq").read_text())], sets)
    again = back(study)
    assert again.model.causes == study.model.causes
    assert again.probabilities() == study.probabilities()
    assert {name: again.expressions[name] for name in study.sets} == study.sets
    assert by_scram(study, tmp_path)["RV2(141)"] == pytest.approx(0.00240859, rel=1e-5)


@pytest.mark.parametrize("hours", [8760, 1000])
def test_every_kind_of_generic_set_keeps_its_figure(hours, tmp_path):
    kinds = [
        {"probability": 0.3, "error_factor": 10},
        {"probability": 0, "error_factor": 3},
        {"rate_per_hour": 1e-5, "error_factor": 3},
        {"rate_per_hour": 1e-4, "repair_hours": 24, "error_factor": 1},
        {"rate_per_hour": 0, "repair_hours": 24},
        {"rate_per_hour": 1e-5, "test_interval_hours": 730},
        {"rate_per_hour": 1e-5, "test_interval_hours": 700.5},
    ]
    sets = [GenericSet(f"Set {i}", events=(f"E{i}",), **kind) for i, kind in enumerate(kinds)]
    text = "\n".join(f"Top{i} = E{i}" for i in range(len(sets)))
    study = read_equations([("a.eq", text)], sets, mission_hours=hours)
    assert by_scram(study, tmp_path) == pytest.approx(figures(study), rel=1e-5)
    assert figures(back(study)) == pytest.approx(figures(study))
    assert back(study).values["E5"].is_tested


def test_every_expression_comes_back_as_it_was(tmp_path):
    values = {f"E{i}": expression for i, expression in enumerate(EXPRESSIONS)}
    study = read(tree(*(gate(f"Top{name}", refer(name)) for name in values)), data(**values))
    assert back(study).expressions == study.expressions
    assert by_scram(study, tmp_path) == pytest.approx(figures(study), rel=1e-5)


def test_wide_distributions_pass_scram_and_come_back_unguarded(tmp_path):
    text = """Top = A * B + C + D
    @ccf G = A, B; beta-factor = lognormal(0.1, 10, 0.95); total = beta(2, 20)
    @value C = normal(0.1, 0.1)
    @value D = rate(normal(1e-5, 1e-5))"""
    study = read_equations([("a.eq", text)])
    assert by_scram(study, tmp_path) == pytest.approx(figures(study), rel=1e-5)
    assert back(study).common_cause == study.common_cause
    assert back(study).expressions["C"] == study.expressions["C"]


def test_awkward_names_stay_distinct(tmp_path):
    names = ["A(1)", "A(-1)", "A_1", "A 1", "a_1", "1", "泵", "阀", '<b>&"', "x--y", "Tree.x"]
    model = Model({"Top & all": Gate(Op.XOR, tuple(names))})
    values = {name: Fixed(i / 40) for i, name in enumerate(names)}
    study = Study(model, values, labels={"泵": "<i>pump</i>"})
    assert (back(study).values, back(study).labels) == (values, study.labels)
    assert by_scram(study, tmp_path) == pytest.approx(figures(study), rel=1e-5)


def test_the_deepest_equation_can_be_exported(tmp_path):
    text = "Top = " + "A + B * (" * 199 + "C" + ")" * 199 + "\nA = 0.1\nB = 0.2\nC = 0.3"
    study = read_equations([("a.eq", text)])
    assert figures(back(study)) == by_scram(study, tmp_path) == {"Top": pytest.approx(0.154)}


def test_a_missing_value_is_exported_as_missing_and_a_broken_line_stops_the_export():
    export = write_openpsa(read_equations([("a.eq", "Top = A + B\nA = 0.1")]))
    assert read_openpsa([("a.xml", export)], need_values=False).faults.keys() == {"B"}
    with pytest.raises(InputError, match=r"a\.eq:1"):
        write_openpsa(read_equations([("a.eq", "Top = A + ")]))


def test_every_public_model_comes_back_the_same(tmp_path):
    folder = public("mef")
    rows = (folder / "expected.tsv").read_text().splitlines()[1:]
    for files in {row.split("\t")[0] for row in rows}:
        study = read_openpsa([folder / name for name in files.split()])
        again = back(study)
        for part in ("values", "labels", "parameters", "common_cause", "event_trees", "tops"):
            assert getattr(again, part) == getattr(study, part), (files, part)
        assert again.model.causes == study.model.causes
        assert by_scram(study, tmp_path) == pytest.approx(figures(study), rel=1e-5)
