import random

import pytest

from reliability.formats.equations import parse_line, write_formula, write_name
from reliability.logic.model import FALSE, TRUE, Gate, Op
from tests.oracle import random_model


def test_and_binds_tighter_than_or():
    line = parse_line("(A) L2(11) = N2(11) + L2(0) * V1(0)  # as printed")
    assert (line.kind, line.name, line.label, line.comment) == (
        "cause",
        "L2(11)",
        "A",
        "as printed",
    )
    assert line.formula == Gate(Op.OR, ("N2(11)", Gate(Op.AND, ("L2(0)", "V1(0)"))))
    assert line.mentions[:2] == (("L2(11)", 5, 6), ("N2(11)", 14, 6))


def test_functions_nest():
    assert parse_line("X = AtLeast (2, A, B + C, not(D)) * xor(E, true())").formula == Gate(
        Op.AND,
        (
            Gate(Op.ATLEAST, ("A", Gate(Op.OR, ("B", "C")), Gate(Op.NOT, ("D",))), 2),
            Gate(Op.XOR, ("E", TRUE)),
        ),
    )


@pytest.mark.parametrize("dash", ["-", " - ", " -", "- ", "->", " → ", " – ", "\u00a0—\t", " --> "])
def test_a_dash_after_a_code_means_causes(dash):
    line = parse_line(f"LT-101(-1){dash}N2(11) × Gen 1 (Volt Dip)")
    assert (line.name, line.effects) == ("LT-101(-1)", ("N2(11)", "Gen 1 (Volt Dip)"))


@pytest.mark.parametrize(
    ("text", "kind", "name"),
    [
        (" \t\r", "blank", ""),
        ("# A = B", "comment", ""),
        ("-----", "comment", ""),
        ("Vessel C1", "heading", "Vessel C1"),
        ('2. Let-down line, 4" # new', "heading", '2. Let-down line, 4"'),
        ('"Node 1 - feed (east)"', "heading", "Node 1 - feed (east)"),
        ("L123 - N2(23)*N5(23)", "symptom", "L123"),
        ("3. X = A(0) + B(0).", "cause", "X"),
        ("10-V-101(0) = 3.3 kV bus (Loss) + 1A", "cause", "10-V-101(0)"),
        ("Kühler (Störung) = 泵 + पंप", "cause", "Kühler (Störung)"),
        ("@Supply Bus A (Loss), B", "directive", "supply"),
    ],
)
def test_each_kind_of_line_is_told_apart(text, kind, name):
    line = parse_line(text)
    assert (line.kind, line.name) == (kind, name)


@pytest.mark.parametrize(
    "text", ["0.001", ".001", "1E-03", "0,001", "0.1%", "0,1 %", "1/1,000", "1×10^-3", "1e−3 # x"]
)
def test_values_are_read_as_people_write_them(text):
    line = parse_line(f"V1(0) = {text}")
    assert (line.value, len(line.mentions)) == (pytest.approx(0.001), 1)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("X = A +", 7, "line ends"),
        ("X =", 3, "line ends"),
        ("= A", 1, "Expected an event"),
        ("X = (A + B", 5, "never closed"),
        ("X = A + B)", 10, "never opened"),
        ("X = A(0) B(0)", 10, "Expected + or *"),
        ("X = A | B", 7, "“|”"),
        ("X = A = B", 7, "second"),
        ("X = A - B", 7, "Expected + or *"),
        ("X = 0.1 * A", 5, "Expected an event"),
        ("X = 1.5", 5, "between 0 and 1"),
        ("X = -0.1", 5, "between 0 and 1"),
        ("X = 1,000", 5, "could mean"),
        ("X = 1e-999", 5, "too small"),
        ("X = 1e-6/h", 5, "is a rate"),
        ("X = atleast(3, A, B)", 5, "only 2"),
        ("X = atleast(0, A, B)", 5, "whole number"),
        ("X = atleast(1.5, A, B)", 5, "whole number"),
        ("X = atleat(2, A, B)", 11, "does not hold a code"),
        ("X = not(A, B)", 5, "one input"),
        ('X = "A', 5, "quotes"),
        ("A(1) - B + C", 10, "cannot hold +"),
        ("V1(0)", 1, "no “=”"),
        ("Pump #2 = A", 6, "hides"),
        ("@suply A", 1, "not known"),
        ("X = " + "(" * 201 + "A" + ")" * 201, 205, "200 deep"),
    ],
)
def test_a_broken_line_says_where_and_why(text, column, words):
    line = parse_line(text)
    (problem,) = line.problems
    assert (line.kind, problem.place.column) == ("broken", column)
    assert words in problem.message


def test_a_number_sign_before_a_digit_draws_a_warning():
    assert [p.severity for p in parse_line("X = A + Pump #2").problems] == ["warning"]
    assert not parse_line("X = A + Pump # 2 trains").problems


def test_the_deepest_brackets_are_read_and_written():
    text = "A + B * (" * 200 + "C + D" + ")" * 200
    assert write_formula(parse_line(f"X = {text}").formula) == text


def test_no_text_raises_and_every_name_reads_back():
    rng = random.Random(1)
    pieces = [
        *'AB1 0.e()+*=-,#"@|%/→“×\t²\u00a0\x00',
        "not(",
        "atleast(2,",
        "@cause ",
        "(0)",
        " = ",
    ]
    for _ in range(5000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 9)))
        parse_line(text)
        if name := " ".join(text.split()):
            line = parse_line(f"{write_name(name)} = {write_name(name)} + {write_name(name)}")
            assert (line.name, line.formula) == (name, Gate(Op.OR, (name, name)))


def test_a_line_reads_the_same_with_an_empty_comment():
    rng = random.Random(5)
    pieces = ["A", "b1", "(0)", "(-1)", "-", "+", " * ", " ", "not", "0.5", "1e-3", "2", "xor"]
    for _ in range(5000):
        text = "X(1) = " + "".join(rng.choices(pieces, k=rng.randint(1, 5)))
        assert parse_line(text) == parse_line(f"{text} #")


def test_random_formulas_read_back_the_same():
    rng = random.Random(2)
    for _ in range(100):
        for formula in [*random_model(rng, negation=True)[0].causes.values(), TRUE, FALSE]:
            assert parse_line(f"X = {write_formula(formula)}").formula == formula
