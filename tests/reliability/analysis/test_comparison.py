import math
from statistics import NormalDist

import pytest

from reliability.analysis.comparison import compare
from reliability.formats.equations import read_equations
from reliability.logic.sets import GenericSet

SAMPLES = 4000


def design(text, pump=1e-3, **more):
    sets = [
        GenericSet("Pump", pump, error_factor=3, events=("P*",), **more),
        GenericSet("Valve", 2e-3, error_factor=5, events=("V*",)),
    ]
    return read_equations([("plant.eq", text)], sets)


def counts(first, second):
    (tally,) = compare(first, second, ["Top"], SAMPLES, 1).tallies
    return tally.lower, tally.equal, tally.higher


def test_the_chance_that_one_set_beats_another_is_the_closed_form():
    pump, valve = math.log(3) / 1.645, math.log(5) / 1.645
    gap = (math.log(1e-3) - pump**2 / 2) - (math.log(2e-3) - valve**2 / 2)
    lower, equal, _ = counts(design("Top = P"), design("Top = V"))
    assert equal == 0
    assert lower / SAMPLES == pytest.approx(
        NormalDist().cdf(gap / math.hypot(pump, valve)), abs=0.02
    )


def test_a_slightly_better_value_wins_every_time_since_the_draws_are_shared():
    assert counts(design("Top = P + V"), design("Top = V + P", 0.999e-3)) == (SAMPLES, 0, 0)


@pytest.mark.parametrize(
    "lines",
    [
        "",
        "@value P1 = lognormal(0.01, 3)",
        "@parameter q = lognormal(0.01, 3)\n@value P1 = q",
        "@ccf Pumps = P1, P2; beta-factor = uniform(0.05, 0.2)",
        "@value P1 = tested(lognormal(1e-5, 3), 4380)",
    ],
)
def test_the_same_design_written_another_way_ties_in_every_sample(lines):
    first, second = design(f"Top = P1 * P2 + V\n{lines}"), design(f"top = V + p2 * p1\n{lines}")
    assert counts(first, second) == (0, SAMPLES, 0)


def test_testing_more_often_wins_on_the_average_though_both_end_at_zero():
    yearly, twice = (
        design("Top = P", None, rate_per_hour=1e-6, test_interval_hours=hours)
        for hours in (8760, 4380)
    )
    assert counts(twice, yearly) == (0, 0, SAMPLES)


def test_draws_past_one_are_counted():
    sigma, found = math.log(3) / 1.645, compare(*[design("Top = P", 0.5)] * 2, ["Top"], SAMPLES, 1)
    past = 1 - NormalDist(math.log(0.5) - sigma**2 / 2, sigma).cdf(0)
    assert (found.clipped, found.distributions) == (pytest.approx(past * SAMPLES, abs=2), 1)
