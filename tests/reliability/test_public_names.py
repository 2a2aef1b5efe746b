import pytest

import reliability


def test_the_public_names_are_enough_to_solve_a_study():
    study = reliability.read_equations([("a.eq", "T = A * B\nA = 0.5\nB = 0.25")])
    assert reliability.summarise(study)["events"]["T"]["probability"] == 0.125
    assert [
        getattr(reliability, name).__name__ for name in reliability.__all__
    ] == reliability.__all__
    with pytest.raises(AttributeError):
        _ = reliability.Distributions
