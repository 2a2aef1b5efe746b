import pytest

from hazop.reports.risks import risks
from hazop.reports.trends import sketch
from hazop.studies.verdicts import verdict


def bounds(lower, upper):
    return {"probability": upper, "method": "bounds", "lower": lower, "upper": upper}


def exact(p, **more):
    return {"probability": p, "method": "exact", **more}


@pytest.mark.parametrize(
    ("figure", "limit", "expected"),
    [
        (exact(2e-3), 1e-3, "over"),
        (exact(1e-4), 1e-3, "within"),
        (exact(0.1 * 0.1), 0.01, "within"),
        (exact(1e-30), 0, "over"),
        (exact(0), 0, "within"),
        (exact(0.5), None, "no-target"),
        (None, 1e-3, "no-figure"),
        (bounds(1e-4, 1e-2), 1e-3, "undecided"),
        (bounds(2e-3, 1e-2), 1e-3, "over"),
        (bounds(1e-5, 1e-4), 1e-3, "within"),
        (exact(0, average=4e-3), 1e-3, "over"),
        (exact(0, understated=True), 1e-3, "undecided"),
        ({"probability": 3e-3, "method": "sampled upper bound"}, 1e-3, "undecided"),
        ({"probability": 3e-4, "method": "sampled upper bound"}, 1e-3, "within"),
    ],
)
def test_a_figure_is_judged_against_its_target(figure, limit, expected):
    assert verdict(figure, limit) == expected


def test_the_furthest_over_target_comes_first_and_an_unknown_before_any_that_is_within():
    events = {"A": exact(0.5), "B": exact(1e-3), "C": exact(0.01), "D": exact(0.9)}
    limits = {"a": 0.4, "B": 1e-5, "C": 0.1, "E": 0.1}
    targets = [{"event": name, "title": "", "probability": p} for name, p in limits.items()]
    found = risks({"tops": ["D"], "events": events, "blocked": {"E": "No value."}}, targets)
    assert [risk["event"] for risk in found] == ["B", "A", "E", "D", "C"]


def test_a_trend_is_on_a_log_scale_and_breaks_where_a_revision_had_no_figure():
    values = {"A": 1e-1, "B": None, "C": 1e-2}
    trend = [{"name": name, "value": value, "method": "exact"} for name, value in values.items()]
    drawn = sketch({"trend": trend, "value": 1e-3, "method": "exact", "target": None})
    assert [float(dot["y"]) for dot in drawn["dots"]] == [5, 20, 35]
    assert drawn["path"].count("M") == 2
    assert "B: no figure" in drawn["text"]
    assert drawn["move"] == "▼ Down from 1 in 100 at revision C"
