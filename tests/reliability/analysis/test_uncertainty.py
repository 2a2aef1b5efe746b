import json
import math

import numpy as np
import pytest
from scipy import stats

from reliability.analysis.sampling import LatinHypercube
from reliability.analysis.uncertainty import uncertainty
from reliability.bdd import Budget
from reliability.errors import InputError, TooLargeError
from reliability.formats.equations import read_equations
from reliability.logic.sets import GenericSet
from tests.openpsa import data, gate, read, refer, tag, tree

SIGMA = math.log(3) / 1.645


def of_set(text="Top = A * B", **value):
    generic_set = GenericSet("Valves", events=("A", "B"), **({"error_factor": 3} | value))
    return read_equations([("a.eq", text)], [generic_set])


def test_the_members_of_a_set_share_one_draw():
    result = uncertainty(of_set(probability=1e-3), "Top", 50_000, seed=1)
    assert result.point == pytest.approx(1e-6)
    assert result.mean == pytest.approx(1e-6 * math.exp(SIGMA**2), rel=0.01)
    assert (result.distributions, result.clipped, result.certain) == (1, 0, [])


def test_a_set_has_its_value_as_mean_and_its_error_factor_as_spread():
    result = uncertainty(of_set(probability=1e-3), "A", 20_000, seed=1)
    assert result.mean == pytest.approx(1e-3, rel=1e-3)
    assert result.percentiles["95"] / result.percentiles["50"] == pytest.approx(3, rel=2e-3)


def test_the_rate_of_a_set_is_drawn_and_not_its_probability():
    result = uncertainty(of_set(rate_per_hour=2e-4), "A", 20_000, seed=1)
    median_rate = 2e-4 * math.exp(-(SIGMA**2) / 2)
    assert result.percentiles["50"] == pytest.approx(1 - math.exp(-median_rate * 8760), rel=1e-3)
    assert result.clipped == 0


def test_above_a_tested_event_the_average_is_sampled():
    study = of_set(rate_per_hour=1e-7, test_interval_hours=730)
    result = uncertainty(study, "Top", 20_000, seed=1)
    one_out_of_two = (1e-7 * 730) ** 2 / 3
    assert result.quantity == "average"
    assert result.point == pytest.approx(one_out_of_two, rel=1e-3)
    assert result.mean == pytest.approx(one_out_of_two * math.exp(SIGMA**2), rel=0.01)


def test_a_group_declared_from_a_set_shares_the_draw_of_that_set():
    study = of_set("Top = A * B\n@ccf G = A, B; beta-factor = 1", probability=1e-3)
    result = uncertainty(study, "Top", 5000, seed=1)
    assert result.distributions == 1
    assert result.percentiles["95"] / result.percentiles["50"] == pytest.approx(3, rel=0.01)


def test_a_sequence_can_be_sampled():
    text = "@tree T = F\n@path T = F yes [p p] -> S\n@parameter p = uniform(0.1, 0.3)"
    result = uncertainty(read_equations([("a.eq", text)]), "S", 2000, seed=1)
    assert result.percentiles["25"] == pytest.approx(0.15, rel=0.01)


def test_draws_past_one_are_clipped_and_counted():
    result = uncertainty(of_set(probability=0.5), "A", 10_000, seed=1)
    beyond = stats.lognorm(SIGMA, scale=0.5 * math.exp(-(SIGMA**2) / 2)).sf(1)
    assert result.clipped == pytest.approx(10_000 * beyond, abs=1)
    assert result.percentiles["99"] == 1


@pytest.mark.parametrize(
    ("expression", "reference"),
    [
        (tag("uniform-deviate", 0.1, 0.3), stats.uniform(0.1, 0.2)),
        (tag("normal-deviate", 0.3, 0.02), stats.norm(0.3, 0.02)),
        (tag("lognormal-deviate", -6, 0.5), stats.lognorm(0.5, scale=math.exp(-6))),
        (
            tag("lognormal-deviate", 1e-3, math.exp(0.5 * stats.norm.ppf(0.9)), 0.9),
            stats.lognorm(0.5, scale=1e-3 * math.exp(-0.125)),
        ),
        (tag("gamma-deviate", 2, 0.01), stats.gamma(2, scale=0.01)),
        (tag("beta-deviate", 2, 30), stats.beta(2, 30)),
        (
            tag("histogram", 0.1, tag("bin", 0.2, 3), tag("bin", 0.3, 0), tag("bin", 0.7, 2)),
            stats.rv_histogram(([3, 0, 2], [0.1, 0.2, 0.3, 0.7]), density=False),
        ),
    ],
)
def test_each_distribution_has_its_mean_and_percentiles(expression, reference):
    result = uncertainty(read(data(A=expression)), "A", 20_000, seed=3)
    assert [result.point, result.mean] == pytest.approx([reference.mean()] * 2, rel=1e-3)
    expected = {level: reference.ppf(int(level) / 100) for level in result.percentiles}
    assert result.percentiles == pytest.approx(expected, rel=5e-3)


def test_a_parameter_is_drawn_once_and_two_like_distributions_twice():
    uniform, shared = tag("uniform-deviate", 0, 1), tag("parameter", name="p")
    study = read(
        tree(gate("Same", tag("and", refer("A", "B"))), gate("Apart", tag("and", refer("C", "D")))),
        data(tag("define-parameter", uniform, name="p"), A=shared, B=shared, C=uniform, D=uniform),
    )
    assert uncertainty(study, "Same", 20_000, 1).mean == pytest.approx(1 / 3, rel=0.01)
    assert uncertainty(study, "Apart", 20_000, 1).mean == pytest.approx(1 / 4, rel=0.01)


def test_the_events_of_a_common_cause_group_share_their_draws():
    members = tag("members", *(tag("basic-event", name=name) for name in "AB"))
    inside = members, tag("distribution", tag("uniform-deviate", 0, 1)), tag("factor", 0.2)
    group = tag("define-CCF-group", *inside, name="G", model="beta-factor")
    study = read(tree(gate("Top", tag("and", refer("A", "B")))), group)
    # The mean of 0.2 q + (1 - 0.2 q) (0.8 q)² over a uniform q.
    expected = 0.2 / 2 + 0.64 / 3 - 0.128 / 4
    assert uncertainty(study, "Top", 5000, 1).mean == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("samples", "slices"), [(1000, 1), (1000, 8), (1003, 7)])
def test_the_slices_together_fill_every_stratum_once(samples, slices):
    cube = LatinHypercube(samples, slices, seed=5)
    columns = [np.concatenate([cube.points(d, part) for part in range(slices)]) for d in (0, 1)]
    for column in columns:
        assert sorted((column * samples).astype(int)) == list(range(samples))
    assert abs(np.corrcoef(columns)[0, 1]) < 0.1


def test_a_seed_repeats_its_result_which_is_labelled_and_ready_for_json():
    study = of_set(probability=1e-3)
    first, second, other = (uncertainty(study, "top", 500, seed).as_json() for seed in (1, 1, 2))
    assert first == second == json.loads(json.dumps(first, allow_nan=False))
    assert first["mean"] != other["mean"]
    assert first["method"] == "sampled"
    assert first["histogram"]["log"]
    assert sum(first["histogram"]["counts"]) == 500


def test_without_distributions_there_is_no_spread_and_the_result_says_why():
    result = uncertainty(of_set(probability=0.1, error_factor=None), "Top", 100, 1)
    assert (result.standard_error, result.distributions, result.certain) == (0, 0, ["A", "B"])
    assert result.histogram.counts == [100]


def test_progress_is_reported_and_the_time_limit_holds():
    shares = []
    uncertainty(of_set(probability=0.1), "Top", 5000, 1, Budget(progress=shares.append))
    assert shares == sorted(shares)
    assert len(shares) > 5
    assert shares[-1] == 1
    with pytest.raises(TooLargeError):
        uncertainty(of_set(probability=0.1), "Top", 5000, 1, Budget(seconds=0))


@pytest.mark.parametrize(("event", "samples"), [("Nothing", 10), ("Open", 10), ("Top", 1)])
def test_what_cannot_be_sampled_is_refused(event, samples):
    with pytest.raises(InputError):
        uncertainty(of_set("Top = A * B\nOpen = A + C", probability=0.1), event, samples, 1)
