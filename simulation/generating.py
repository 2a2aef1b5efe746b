"""The source of a model's four functions. It is made of the templates here, and of numbers that
count: no name, text or value from the document is in it.

Each function takes the continuous state `y`, the data `p`, the components' states `s`, and `out`.

| Function | Writes |
| --- | --- |
| `flow` | the derivative of each slot, then the lowest rate |
| `conditions` | each top event, then each transition's condition |
| `values` | for each transition: whether it is enabled, two arguments, probabilities, assignments |
| `margins` | the least and the most that each comparison's margin can be between `y` and `z` |
"""

from collections.abc import Sequence
from functools import partial, reduce
from math import pi

import numpy as np

from simulation.model import (
    MOST_DATA,
    MOST_LINES,
    MOST_OUTPUTS,
    Formula,
    Program,
    Transition,
    Trigger,
    Variable,
)
from simulation.terms import HAZARD, Term, Value, apply, by_state, in_order

FUNCTIONS = ("flow", "conditions", "values", "margins")
# Where a transition's probabilities start, among its values.
TARGETS = 3

_HEAD = """from math import atan, cos, exp, inf, log, log10, sin, sqrt, tanh
from numpy import floor
from simulation.kernel.intrinsics import choose, least, most, reached
"""
_RISING = ("atan", "exp", "floor", "log", "log10", "reached", "sqrt", "tanh")
_POINT = {
    **{name: name + "({a})" for name in (*_RISING, "abs", "sin", "cos")},
    "add": "{a} + {b}",
    "sub": "{a} - {b}",
    "mul": "{a} * {b}",
    "div": "{a} / {b}",
    "pow": "{a} ** {b}",
    "neg": "-{a}",
    "square": "{a} * {a}",
    "min": "least({a}, {b})",
    "max": "most({a}, {b})",
    "if": "choose({a}, {b}, {c})",
}


def _corners(pick: str, sign: str) -> str:
    return "P(P({a} S {b}, {a} S {B}), P({A} S {b}, {A} S {B}))".replace("P", pick).replace(
        "S", sign
    )


def _wave(name: str, crest: float) -> tuple[str, ...]:
    """Its ends, unless a trough or a crest lies between them. `crest` is a share of the period."""
    return tuple(
        f"choose(floor({{A}} / {2 * pi} - {at}) - floor({{a}} / {2 * pi} - {at}), {extreme}, "
        f"{pick}({name}({{a}}), {name}({{A}})))"
        for pick, extreme, at in (("least", -1.0, crest + 0.5), ("most", 1.0, crest))
    )


_POLE = "choose(1.0 * ({b} * {B} < 0.0), %s, %s)"
_NEAREST_ZERO = "least(most(0.0, {a}), {A})"
# Interval arithmetic: a small letter is an argument's lower end, and a capital its upper end.
_RANGE = {
    **{name: (name + "({a})", name + "({A})") for name in _RISING},
    "sin": _wave("sin", 0.25),
    "cos": _wave("cos", 0.0),
    "add": ("{a} + {b}", "{A} + {B}"),
    "sub": ("{a} - {B}", "{A} - {b}"),
    "mul": (_corners("least", "*"), _corners("most", "*")),
    "div": (_POLE % ("-inf", _corners("least", "/")), _POLE % ("inf", _corners("most", "/"))),
    "pow": tuple(
        f"{pick}({_corners(pick, '**')}, {_NEAREST_ZERO} ** {{b}})" for pick in ("least", "most")
    ),
    "neg": ("-{A}", "-{a}"),
    "abs": (f"abs({_NEAREST_ZERO})", "most(-{a}, {A})"),
    "square": (f"{_NEAREST_ZERO} * {_NEAREST_ZERO}", "most({a} * {a}, {A} * {A})"),
    "min": ("least({a}, {b})", "least({A}, {B})"),
    "max": ("most({a}, {b})", "most({A}, {B})"),
    "if": (
        "choose({A} - {a}, least({b}, {c}), choose({a}, {b}, {c}))",
        "choose({A} - {a}, most({B}, {C}), choose({a}, {B}, {C}))",
    ),
}
_STEADY_IF = ("choose({a}, {b}, {c})", "choose({a}, {B}, {C})")


def generate(
    variables: Sequence[Variable], transitions: Sequence[Transition], tops: Sequence[Formula]
) -> Program | None:
    """None if the model does not fit the kernel's tables."""
    guards = [_while_enabled(t) for t in transitions if t.trigger == Trigger.WHEN]
    values: list[Value] = []
    starts = []
    for each in transitions:
        starts.append(len(values))
        arguments: list[Value] = [0, 0]
        if each.trigger == Trigger.RATE:
            arguments[0] = _while_enabled(each)
        elif each.trigger != Trigger.WHEN:
            arguments = [argument.value for argument in each.arguments]
        values += [each.enabled, *arguments]
        values += [formula.value for _, formula in (*each.targets, *each.assignments)]
    rates = _rates([each for each in transitions if each.trigger == Trigger.RATE])
    # A trial step may go past a guard, to where a rate is negative. That is no fault yet.
    total = apply("max", reduce(partial(apply, "add"), rates or [0]), 0)
    lowest = reduce(partial(apply, "min"), rates or [0])
    margins, watched = _margins(variables, transitions, tops)

    writer = _Writer()
    writer.function("flow", [1, total, *(each.derivative.value for each in variables), lowest])
    writer.function("conditions", [*(top.value for top in tops), *guards])
    writer.function("values", values)
    writer.function("margins", [Term("variable", moves=True, index=HAZARD), *margins], ranges=True)
    outputs = max(len(values), 2 * len(margins) + 2)
    if outputs > MOST_OUTPUTS or len(writer.data) > MOST_DATA or len(writer.lines) > MOST_LINES:
        return None
    return Program("\n".join(writer.lines) + "\n", tuple(writer.data), tuple(starts), watched)


def _while_enabled(transition: Transition) -> Value:
    return apply("if", transition.enabled, transition.arguments[0].value, 0)


def _rates(transitions: Sequence[Transition]) -> list[Value]:
    """Parts of the sum of the rates. Multiples of one term, as is usual, make one part."""
    parts: list[Value] = []
    multiples: dict[Value, dict[int, np.ndarray]] = {}
    for each in transitions:
        rate = each.arguments[0].value
        factors: tuple[Value, ...] = (rate, 1)
        if isinstance(rate, Term) and rate.operation == "mul":
            factors = rate.parts[::-1] if isinstance(rate.parts[0], Term) else rate.parts
        if isinstance(factors[0], Term) or factors[0] < 0:
            parts.append(_while_enabled(each))
        else:
            tables = multiples.setdefault(factors[1], {})
            own = factors[0] * np.array(each.enabled.table)
            tables[each.component] = tables.get(each.component, 0) + own
    for term, tables in multiples.items():
        total = reduce(partial(apply, "add"), (by_state(c, t.tolist()) for c, t in tables.items()))
        parts.append(apply("if", total, apply("mul", total, term), 0))
    return parts


def _margins(
    variables: Sequence[Variable], transitions: Sequence[Transition], tops: Sequence[Formula]
) -> tuple[list[Value], tuple[Formula, ...]]:
    """The comparisons that can change within a step. One that nothing needs at present gives 1."""
    users: list[tuple[Formula, Value]] = [
        (formula, 1) for formula in (*tops, *(each.derivative for each in variables))
    ]
    users += [(t.arguments[0], t.enabled) for t in transitions if t.trigger <= Trigger.RATE]
    needed: dict[Term, tuple[Formula, Value]] = {}
    for formula, enabled in users:
        for term in in_order([formula.value]):
            if term.operation == "reached" and term.moves:
                first, before = needed.get(term, (formula, None))
                needed[term] = first, enabled if before is None else apply("max", before, enabled)
    margins = [apply("if", when, term.parts[0], 1) for term, (_, when) in needed.items()]
    return margins, tuple(formula for formula, _ in needed.values())


class _Writer:
    def __init__(self) -> None:
        self.lines = [_HEAD]
        self.data: list[float] = []
        self._tables: dict[Term, int] = {}

    def function(self, name: str, outputs: Sequence[Value], ranges: bool = False) -> None:
        self.lines += ["", f"def {name}(y, z, p, s, out):"]
        names: dict[Term, tuple[str, str]] = {}

        def ends(value: Value) -> tuple[str, str]:
            if isinstance(value, Term):
                return names[value]
            code = f"{value:d}.0" if isinstance(value, int) else f"p[{self._store([value])}]"
            return code, code

        for i, term in enumerate(in_order(outputs)):
            is_range = ranges and term.moves
            names[term] = (f"v{i}", f"w{i}" if is_range else f"v{i}")
            codes = self._codes(term, [ends(part) for part in term.parts], is_range)
            self.lines += [f"    {v} = {code}" for v, code in zip(names[term], codes, strict=False)]
        written = [code for value in outputs for code in ends(value)[: 1 + ranges]]
        self.lines += [f"    out[{i}] = {code}" for i, code in enumerate(written)] or ["    pass"]

    def _codes(self, term: Term, parts: list[tuple[str, str]], is_range: bool) -> list[str]:
        if term.operation == "variable":
            return [f"{state}[{term.index:d}]" for state in "yz"[: 1 + is_range]]
        if term.operation == "table":
            if term not in self._tables:
                self._tables[term] = self._store(term.table)
            return [f"p[{self._tables[term]} + s[{term.index:d}]]"]
        letters: dict[str, str] = {}
        for letter, (low, high) in zip("abc", parts, strict=False):
            letters |= {letter: low, letter.upper(): high}
        templates = _RANGE[term.operation] if is_range else (_POINT[term.operation],)
        if is_range and term.operation == "if" and letters["a"] == letters["A"]:
            templates = _STEADY_IF
        return [template.format_map(letters) for template in templates]

    def _store(self, numbers: Sequence[float]) -> int:
        self.data += numbers
        return len(self.data) - len(numbers)
