import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.formats.numbers import decimal_mark, read_number

SPELLINGS = {
    0.001: "0.001|0,001|.001|1E-03|1,0e–3|1 E -3|1.000E-3|0.1%|0,1\u00a0%|1‰|1/1000|1/1,000|"
    "1 in 1000|1 in 1.000|1 in 1 000|1×10^-3|1 x 10-3|1·10⁻³|10^(−3)|10**-3|10⁻³|+0.001|1.0D-3",
    8760: "8760|8 760|8\u202f760|8’760|8,760.0|8.760,00|8760.|8.76e3|８７６０",
    1e6: "1,000,000|1.000.000|10,00,000|10⁶",
    1e-6: "0.000 001|1 ppm|1/1,000,000|1/10^6",
    -0.5: "-0.5|−0,5|-1/2",
    0: "0|0,0|0%|0e0|0/5",
}


@pytest.mark.parametrize(
    ("text", "value"),
    [(text, value) for value, texts in SPELLINGS.items() for text in texts.split("|")],
)
@pytest.mark.parametrize("decimal", [None, ".", ","])
def test_a_number_is_read_however_it_is_spelled(text, value, decimal):
    assert read_number(text, decimal) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "missing"),
        ("1e999", "too large"),
        ("1e-999", "too small"),
        ("1/0", "divides by zero"),
        ("8,760", "could mean 8760 or 8.76"),
        ("8.760", "could mean 8760 or 8.76"),
        *[
            (text, "not a number")
            for text in [
                "nan",
                "inf",
                "1_0",
                "0x10",
                "10-3",
                "1,2,3",
                "1.2.3",
                "0.1 0.2",
                "1 2",
                "<0.1",
                "1½",
                "2³",
                "--1",
                "1/2/3",
            ]
        ],
    ],
)
def test_what_is_no_clear_number_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_number(text)


def test_the_rest_of_the_file_settles_a_mark_that_could_be_either():
    assert read_number("8.760", decimal_mark(["0,02", "8.760", "Rev. 2"])) == 8760
    assert read_number("8.760", decimal_mark(["1.5E-3", "1/10,000"])) == 8.76
    assert read_number("8,760", decimal_mark(["1,000,000"])) == 8760
    assert decimal_mark(["0,02", "0.03"]) is None
    assert decimal_mark(["8,760", "3"]) is None


@settings(derandomize=True)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_reads_back_with_either_mark(value):
    assert read_number(repr(value), ".") == value
    assert read_number(repr(value).replace(".", ","), ",") == value


@settings(derandomize=True, max_examples=500)
@given(st.text("0123456789.,e-+x^/% '⁻³()", max_size=12))
def test_any_text_gives_a_finite_number_or_a_value_error(text):
    with suppress(ValueError):
        assert math.isfinite(read_number(text))
