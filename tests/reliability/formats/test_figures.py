import math

import pytest

from reliability.formats.figures import figure, one_in


@pytest.mark.parametrize(
    ("p", "shown", "odds"),
    [
        (0.00240859, "2.41e-3", "1 in 415"),
        (0.09996, "0.100", "1 in 10"),
        (1.234e-5, "1.23e-5", "1 in 81,000"),
        (1.0001e-6, "1.00e-6", "1 in 1 million"),
        (1e-30, "1.00e-30", "1 in 1.00e30"),
        (0, "0", "never"),
        (1, "1", "always"),
    ],
)
def test_figures_have_three_significant_digits(p, shown, odds):
    assert (figure(p), one_in(p)) == (shown, odds)


def test_nearly_certain_is_not_shown_as_certain():
    assert (figure(0.99999), figure(math.inf)) == (">0.999", "∞")
