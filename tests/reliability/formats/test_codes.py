import pytest

from reliability.formats.codes import DEFAULT_CODES, TABLES, describe


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("RV2(141)", "relief valve RV2: flow, as well as, component 1"),
        ("L2(11)", "line L2: flow, no"),
        ("L2(rv)", "line L2: restricted valve"),
        ("LCL1(1)", "level control loop LCL1: giving more flow"),
        ("LSL2(−1)", "level low switch LSL2: set low or stuck high"),
        ("10-PDT-101A(0)", "differential pressure transmitter 10-PDT-101A: no signal"),
        ("Feed drum (43)", "Feed drum: level, more"),
        ("Gen 1 (Volt Dip)", ""),
        ("Overflow", ""),
    ],
)
def test_a_code_is_put_into_words(name, words):
    assert describe(name) == words


def test_a_study_adds_its_own_words():
    codes = DEFAULT_CODES | {("component", "1"): "liquid ammonia", ("equipment", "Q"): "dump valve"}
    assert describe("RV2(141)", codes) == "relief valve RV2: flow, as well as, liquid ammonia"
    assert describe("Q7(1)", codes) == "dump valve Q7: open too much"


def test_every_code_belongs_to_a_titled_table():
    assert {table for table, _ in DEFAULT_CODES} <= set(TABLES)
