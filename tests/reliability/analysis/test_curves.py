import math

import pytest

from reliability.analysis.curves import curve, frequency, sil_band
from reliability.errors import InputError
from reliability.formats.equations import read_equations
from reliability.logic.events import Weibull
from reliability.logic.model import Model
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study


def study(text, hours=None, **fields):
    sets = [GenericSet("s", events=("*",), **fields)]
    return read_equations([("a.eq", text)], sets, mission_hours=hours)


def mean_survival(x):
    return -math.expm1(-x) / x


@pytest.mark.parametrize("interval", [8760, 730, 8760 / 7])
def test_one_out_of_two_matches_its_closed_form(interval):
    result = curve(study("T = A * B", rate_per_hour=1e-5, test_interval_hours=interval), "T")
    x = 1e-5 * interval
    assert result["average"] == pytest.approx(1 - 2 * mean_survival(x) + mean_survival(2 * x), 1e-8)
    assert result["peak"] == pytest.approx(math.expm1(-x) ** 2, rel=1e-9)


def test_the_curve_drops_at_each_test():
    result = curve(study("T = A", rate_per_hour=1e-4, test_interval_hours=4380), "T", points=4)
    assert result["hours"] == [0, 2190, 4380, 4380, 6570, 8760]
    tooth = [-math.expm1(-1e-4 * hours) for hours in (0, 2190, 4380)]
    assert result["probability"] == pytest.approx(tooth * 2, abs=0, rel=1e-9)


def test_a_fast_repair_is_not_stepped_over():
    result = curve(study("T = A", rate_per_hour=1e-4, repair_hours=1), "T")
    assert result["average"] == pytest.approx(1e-4 / 1.0001 * (1 - 1 / (1.0001 * 8760)), rel=1e-8)


@pytest.mark.parametrize(("average", "sil"), [(0.1, 0), (0.01, 1), (0.0099, 2), (1e-4, 3), (0, 4)])
def test_a_sil_band_holds_its_lower_edge(average, sil):
    assert sil_band(average) == sil


def test_an_initiator_times_its_enabler_is_a_frequency():
    result = frequency(study("T = A * B\nB = 0.01", rate_per_hour=1e-5), "T")
    assert result["per_year"] == pytest.approx(0.01 * -math.expm1(-0.0876), rel=1e-8)
    assert result["without_rate"] == ["B"]


def test_a_repairable_pair_fails_as_often_as_the_steady_state_says():
    result = frequency(study("T = A * B", 1e9, rate_per_hour=1e-3, repair_hours=10), "T")
    q = 0.01 / 1.01
    assert result["per_year"] == pytest.approx(2 * q * (1 - q) * 1e-3 * 8760, rel=1e-6)


def test_an_intensity_that_starts_infinite_is_integrated():
    result = frequency(Study(Model({"T": "A"}), {"A": Weibull(87600, 0.5)}), "T")
    assert result["per_year"] == pytest.approx(-math.expm1(-(0.1**0.5)), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("T = A * B + C\nB = 0.1\nC = 0.1", "only a probability: C\\."),
        ("T = A * not(B)", "not or xor"),
        ("T = A +", "cannot be read"),
    ],
)
def test_a_frequency_is_refused_where_it_has_no_meaning(text, words):
    with pytest.raises(InputError, match=words):
        frequency(study(text, rate_per_hour=1e-5), "T")
