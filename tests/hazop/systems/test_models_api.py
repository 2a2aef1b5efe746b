import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hazop.databanks import services as databanks
from hazop.databanks.sets import as_row
from hazop.equations.kinds import EQUATIONS
from hazop.systems.merging import merge
from reliability.formats.equations import read_equations
from reliability.logic.sets import GenericSet
from tests.paths import CASES

RING = (CASES / "ring.yaml").read_text()
EXPECTED = json.loads((CASES / "expected.json").read_text())


@pytest.fixture
def add(olga, study):
    def add(name="Ring", **fields):
        answer = olga.post(study.api_url + "models/", {"name": name, "kind": "network", **fields})
        assert answer.status_code == 201, answer.content
        return f"{study.api_url}models/{answer.json()['id']}/"

    return add


@pytest.fixture
def ring(add):
    return add(text=RING)


def act(person, model, verb, **action):
    return person.post(model + "edit/", {"action": {"verb": verb, **action}})


def test_results_follow_an_edit_and_a_viewer_sees_them(ring, vera, work):
    work()
    result = vera.get(ring + "results/").json()["result"]
    assert result["loads"]["B3"] == pytest.approx(EXPECTED["ring.yaml"]["B3"], rel=1e-9)
    assert result["marks"]["B3"]["lines"] == ["loss 2.20e-3 ▲", "dip 0.322"]


def test_a_model_s_own_equations_keep_the_study_s_mission_time(add, olga, write, work):
    model = add(text=RING)
    write("@mission 100")
    work()
    assert read_equations([("", olga.get(model + "equations.eq").text)]).mission_hours == 100


def test_faulty_text_is_kept_and_costs_the_study_no_other_figure(add, olga, write, work):
    model = add(text="kind: network\nnodes: {")
    write("A = 0.1\nTop = A + Ring.B1(loss)\nOther = A")
    result = work().result
    view = olga.get(model + "view/").json()
    assert (view["model"]["text"], view["diagram"]) == ("kind: network\nnodes: {", None)
    assert view["problems"][0]["line"] == 2
    assert result["events"]["Other"]["probability"] == 0.1
    assert "a model that has errors" in result["blocked"]["Top"]


def test_a_network_is_drawn_action_by_action(add, olga, work):
    model = add(text="# Ours\nkind: network\n")
    assert act(olga, model, "add", symbol="source").json()["selected"] == "G1"
    act(olga, model, "add", symbol="load", at=[200, 0])
    act(olga, model, "connect", symbol="feeder", id="G1", to="B1")
    act(olga, model, "change", id="L1", key="fails", value="1 in 50")
    act(olga, model, "change", id="B1", key="given", value="L1: 0.5")
    act(olga, model, "move", places={"B1": [240, 40]})
    act(olga, model, "rename", id="L1", value="Cable")
    assert act(olga, model, "rename", id="G1", value="Grid").json()["model"]["text"] == (
        "# Ours\nkind: network\nnodes:\n  Grid: {role: source}\n"
        "  B1: {role: load, given: {Cable: 0.5}}\n"
        "layout:\n  Grid: [0, 0]\n  B1: [240, 40]\n"
        "links:\n  Cable: {from: Grid, to: B1, fails: 1 in 50}\n"
    )
    work()
    assert olga.get(model + "results/").json()["result"]["loads"]["B1"]["loss"] == 0.02
    view = act(olga, model, "remove", id="Grid").json()
    assert [shape["id"] for shape in view["diagram"]["shapes"]] == ["B1"]
    assert "Cable" not in view["model"]["text"]


@pytest.mark.parametrize(
    ("verb", "action", "words"),
    [
        ("change", {"id": "L1", "key": "fails", "value": "7"}, "between 0 and 1"),
        ("change", {"id": "L1", "key": "given", "value": "G1: ["}, "cannot be read"),
        ("change", {"id": "L1", "key": "between", "value": "x"}, "no such field"),
        ("rename", {"id": "L1", "value": "b 2"}, "Another item"),
        ("connect", {"id": "B1", "to": "L1", "symbol": "link"}, "two different items"),
        ("add", {"symbol": "link"}, "no such symbol"),
        ("remove", {"id": "B9"}, "no longer"),
    ],
)
def test_a_wrong_action_is_explained_and_changes_nothing(ring, olga, verb, action, words):
    answer = act(olga, ring, verb, **action)
    assert (answer.status_code, words in answer.json()["detail"]) == (400, True)
    assert olga.get(ring).json()["text"] == RING


def test_edits_of_different_lines_are_merged(ring, olga, eddie):
    olga.post(ring + "edit/", {"base": RING, "text": RING.replace("G1: {", "G1:  {")})
    answer = eddie.post(ring + "edit/", {"base": RING, "text": RING.replace("G2: {", "G2:  {")})
    assert answer.json()["model"]["text"] == RING.replace(": {role: source", ":  {role: source")


def test_edits_of_one_line_conflict_until_one_is_preferred(ring, olga, eddie):
    olga.post(ring + "edit/", {"base": RING, "text": RING.replace("Five", "Hers")})
    edit = {"base": RING, "text": RING.replace("Five", "His") + "# more\n"}
    answer = eddie.post(ring + "edit/", edit)
    assert answer.status_code == 409
    assert answer.json()["clashes"] == [
        {"line": 2, "mine": "name: His buses in a ring", "theirs": "name: Hers buses in a ring"}
    ]
    merged = eddie.post(ring + "edit/", edit | {"prefer": "theirs"}).json()["model"]["text"]
    assert merged == RING.replace("Five", "Hers") + "# more\n"


@pytest.mark.parametrize(
    ("mine", "theirs", "merged", "clashes"),
    [
        ("a b c x", "a b c y", "a b c y x", 0),
        ("a x b c", "a x b C", "a x b C", 0),
        ("a c", "a b c d", "a c d", 0),
        ("a c", "a B c", "a c", 1),
        ("a x b c", "a B c", "a x B c", 0),
    ],
)
def test_a_merge_keeps_what_both_did(mine, theirs, merged, clashes):
    text, found = merge(*(words.replace(" ", "\n") for words in ("a b c", mine, theirs)))
    assert (text.split(), len(found)) == (merged.split(), clashes)


def test_equations_use_loads_and_count_shared_items_once(add, write, work):
    add("Star", text=(CASES / "star.yaml").read_text())
    write("Both = star.b2(loss) * Star.B3(loss)\nAlone = Star.B2(loss) * not(Star.L1(fails))")
    result = work().result
    hub, spur = EXPECTED["star.yaml"]["B1"]["loss"], 1 - 0.99 * 0.9995
    figures = {name: result["events"][name]["probability"] for name in result["tops"]}
    assert figures == pytest.approx(
        {"Both": hub + (1 - hub) * spur**2, "Alone": 0.99 * (1 - (1 - hub) * 0.9995)}, rel=1e-9
    )
    assert result["warnings"] == []


def test_a_ring_in_the_equations_is_a_supply_loop(ring, write, work):
    write("Top = Ring.B3(loss)\nOther = Ring.B9(loss)")
    result = work().result
    assert result["events"]["Top"]["probability"] == pytest.approx(0.002195746056485707, rel=1e-9)
    assert result["blocked"]["Other"] == "The model has no event Ring.B9(loss)."


def test_perfect_items_are_listed_beside_the_equations_that_rest_on_them(add, write, work):
    add("Bridge", text=(CASES / "bridge.yaml").read_text())
    write("Top = Bridge.Out(loss) + Bridge.A(loss)")
    [note] = work().result["problems"]
    assert (note["message"], note["column"]) == ("Bridge takes as perfect: In, A, B, Out.", 7)


def test_equations_follow_a_new_name(ring, olga, study, write):
    write('Top = ring.B1(loss) + "Ring.B2(dip)" * Ringer.X  # Ring.B1')
    assert olga.patch(ring, {"name": "Site", "version": 1}).status_code == 200
    [line] = EQUATIONS.data(study)
    assert line["text"] == "Top = Site.B1(loss) + Site.B2(dip) * Ringer.X  # Ring.B1"


def test_a_generic_set_comes_from_the_databank(add, olga, study, work):
    model = add(text=RING.replace("fails: 0.01", "fails: Cable"))
    assert len(olga.get(model + "view/").json()["problems"]) == 5
    cable = as_row(GenericSet("Cable", 0.01, source="invented"))
    bank = databanks.make_databank(olga.user, "Site", [cable], note="")
    databanks.link(olga.user, study, bank)
    work()
    loads = olga.get(model + "results/").json()["result"]["loads"]
    assert loads["B2"] == pytest.approx(EXPECTED["ring.yaml"]["B2"], rel=1e-9)


def test_cut_sets_of_a_load_need_no_equation(ring, olga, study, work):
    olga.post(study.api_url + "jobs/", {"analysis": "cut-sets", "event": "Ring.B2(loss)"})
    assert work().result["by_order"] == {"1": 2, "2": 11}


def test_a_file_is_imported_and_exported(olga, study):
    def send(content):
        file = SimpleUploadedFile("my.ring.yaml", content)
        return olga.post(study.api_url + "models/import/", {"file": file}, format="multipart")

    made = [send(RING.replace("\n", "\r\n").encode("utf-16")).json() for _ in range(2)]
    assert [model["name"] for model in made] == ["my ring", "my ring 2"]
    assert olga.get(f"{study.api_url}models/{made[0]['id']}/model.yaml").text == RING
    assert "names no kind" in send(b"a: 1").json()["problems"][0]["message"]


@pytest.mark.parametrize("fields", [{"name": "RING"}, {"name": "a.b"}, {"kind": "__init__"}])
def test_a_name_is_unique_and_a_kind_known(ring, olga, study, fields):
    answer = olga.post(study.api_url + "models/", {"name": "X", "kind": "network"} | fields)
    assert (answer.status_code, list(answer.json())) == (400, list(fields))
