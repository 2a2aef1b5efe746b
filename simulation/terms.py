"""What expressions become: a graph of a few operations on floats. True is 1 and false is 0.

A part that holds only constants is worked out at once, and is a float. So the shape of the graph,
and with it the compiled code, does not depend on any constant's value.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

# The slots of the continuous state. The model's variables follow them.
TIME, HAZARD, VARIABLES = 0, 1, 2


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Term:
    """`moves` tells whether it can change between two transitions."""

    operation: str
    parts: tuple["Value", ...] = ()
    moves: bool = False
    index: int = 0  # the slot of a "variable", or the component of a "table"
    table: tuple[float, ...] = ()  # a value for each of the component's states


# A float is the model's, and reaches the code as data. An int is ours, and stands in the code.
Value = Term | float | int

_FOLD: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "neg": np.negative,
    "square": np.square,
    "min": np.minimum,
    "max": np.maximum,
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
    "atan": np.arctan,
    "floor": np.floor,
    "reached": lambda margin: np.heaviside(margin, 1.0),
    "if": lambda condition, a, b: condition if np.isnan(condition) else a if condition else b,
}


def apply(operation: str, *parts: Value) -> Value:
    terms = [part for part in parts if isinstance(part, Term)]
    if terms:
        return Term(operation, parts, any(term.moves for term in terms))
    with np.errstate(all="ignore"):
        return float(_FOLD[operation](*np.array(parts, dtype=float)))


def at_least(a: Value, b: Value) -> Value:
    """Every comparison is made of this one, so that each has a margin whose zero can be found."""
    return apply("reached", apply("sub", a, b))


def opposite(condition: Value) -> Value:
    return apply("if", condition, 0, 1)


def by_state(component: int, values: Sequence[Value]) -> Value:
    """The value that belongs to a component's present state."""
    fixed = tuple(0.0 if isinstance(value, Term) else float(value) for value in values)
    chosen: Value = Term("table", index=component, table=fixed)
    for state, value in enumerate(values):
        if isinstance(value, Term):
            chosen = apply("if", is_in(component, [state], len(values)), value, chosen)
    return chosen


def is_in(component: int, states: Sequence[int], count: int) -> Term:
    return Term("table", index=component, table=tuple(float(s in states) for s in range(count)))


def moves(value: Value) -> bool:
    return isinstance(value, Term) and value.moves


def in_order(roots: Iterable[Value]) -> list[Term]:
    """Every term that some values rest on, each after its parts."""
    done: dict[Term, None] = {}
    stack = [(root, False) for root in roots][::-1]
    while stack:
        term, is_ready = stack.pop()
        if isinstance(term, Term) and term not in done:
            if is_ready:
                done[term] = None
            else:
                stack += [(term, True), *((part, False) for part in reversed(term.parts))]
    return list(done)


def _equal(a: Value, b: Value) -> Value:
    return apply("min", at_least(a, b), at_least(b, a))


def _remainder(a: Value, b: Value) -> Value:
    return apply("sub", a, apply("mul", b, apply("floor", apply("div", a, b))))


# Operators and functions that are made of the operations above.
COMPOSED: dict[str, Callable[..., Value]] = {
    ">=": at_least,
    "<=": lambda a, b: at_least(b, a),
    ">": lambda a, b: opposite(at_least(b, a)),
    "<": lambda a, b: opposite(at_least(a, b)),
    "==": _equal,
    "!=": lambda a, b: opposite(_equal(a, b)),
    "not": opposite,
    "and": lambda a, b: apply("if", a, apply("if", b, 1, 0), 0),
    "or": lambda a, b: apply("if", a, 1, apply("if", b, 1, 0)),
    "ln": lambda a: apply("log", a),
    "tan": lambda a: apply("div", apply("sin", a), apply("cos", a)),
    "ceil": lambda a: apply("neg", apply("floor", apply("neg", a))),
    "sign": lambda a: apply("sub", at_least(a, 0), at_least(0, a)),
    "mod": _remainder,
    "clip": lambda a, low, high: apply("min", apply("max", a, low), high),
}
# The functions that people may call, with how many arguments each takes. 0 is two or more.
FUNCTIONS = {
    **dict.fromkeys(("abs", "atan", "ceil", "cos", "exp", "floor", "ln", "log", "log10"), 1),
    **dict.fromkeys(("sign", "sin", "sqrt", "tan", "tanh"), 1),
    "mod": 2,
    "pow": 2,
    "clip": 3,
    "if": 3,
    "min": 0,
    "max": 0,
}
