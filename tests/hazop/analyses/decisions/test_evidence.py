import pytest

from tests.hazop.decisions import post, run
from tests.paths import CASES, EXPECTED

REPEATED = "Top = G * H\nG = A + B\nH = A + C\nA = 0.1\nB = 0.2\nC = 0.3"


def network(client, study, file):
    text = (CASES / file).read_text()
    return post(client, study.api_url + "models/", name="Supply", kind="network", text=text)["id"]


def test_a_diagnosis_ranks_every_other_event(olga, study, write, work):
    write(REPEATED)
    result = run(olga, study, work, "diagnosis", failed=["top"], working=["B"])["result"]
    ranked = [(row["event"], round(row["posterior"], 9)) for row in result["findings"]]
    assert ranked == [("A", 1), ("G", 1), ("H", 1), ("C", 0.3)]
    assert result["evidence"] == pytest.approx(0.08)


def test_the_sequences_of_an_event_tree_are_ranked_and_its_workings_are_not(
    olga, study, write, work
):
    write("Alarm = 0.1\n@tree Leak = Alarm\n@path Leak = Alarm works -> Safe")
    write("@path Leak = Alarm fails -> Release")
    result = run(olga, study, work, "diagnosis", failed=["Alarm"])["result"]
    assert [(row["event"], row["posterior"]) for row in result["findings"]] == [
        ("Release", 1),
        ("Safe", 0),
    ]


@pytest.mark.parametrize("analysis", ["diagnosis", "factor-graph"])
def test_impossible_evidence_is_an_answer(olga, study, write, work, analysis):
    write(REPEATED)
    job = run(olga, study, work, analysis, event="Top", failed=["A", "C"], working=["G"])
    assert job["state"] == "done"
    assert "no chance that A has failed and G is working" in job["result"]["impossible"]


def test_on_a_loop_the_belief_stands_beside_the_exact_figure(olga, study, write, work):
    write(REPEATED)
    result = run(olga, study, work, "factor-graph", event="Top")["result"]
    top = result["variables"][0]
    assert (top["belief"], top["exact"]) == pytest.approx((0.28 * 0.37, 0.1 + 0.9 * 0.06))
    assert (result["method"], result["loops"], result["converged"]) == ("approximate", 1, True)
    assert (top["table"], result["svg"].count("≈")) == ([0, 0, 0, 1], 6)


def test_a_network_is_diagnosed(olga, study, work):
    key = network(olga, study, "bridge.yaml")
    marks = {"failed": ["Out(loss)"], "working": ["P3(fails)", "P4(fails)", "Cross(fails)"]}
    result = run(olga, study, work, "diagnosis", network=key, **marks)["result"]
    found = {row["event"]: row["posterior"] for row in result["findings"]}
    assert (found["P1(fails)"], found["A(loss)"]) == pytest.approx((1, 1))
    assert result["perfect"] == ["In", "A", "B", "Out"]


def test_the_graph_of_a_star_is_exact(olga, study, work):
    key = network(olga, study, "star.yaml")
    result = run(olga, study, work, "factor-graph", network=key, event="B2(loss)")["result"]
    top, loss = result["variables"][0], EXPECTED["star.yaml"]["B2"]["loss"]
    assert (top["belief"], top["exact"]) == pytest.approx((loss, loss), rel=1e-9)
    assert result["method"] == "exact"


def test_a_network_that_is_faulty_or_gone_says_so(olga, study, work):
    key = post(olga, study.api_url + "models/", name="New", kind="network")["id"]
    assert b"has no source" in olga.get(f"/studies/{study.pk}/diagnosis/{key}/").content
    assert "does not exist" in run(olga, study, work, "diagnosis", network="gone")["error"]
