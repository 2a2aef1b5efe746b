"""Numeric expressions over parameters, the mission time and distributions."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reliability.errors import Place
from reliability.logic.functions import FUNCTIONS, argument_fault
from reliability.logic.laws import Value

__all__ = ["TIME", "Call", "Expression", "Parameter"]


@dataclass(frozen=True, slots=True)
class Call:
    """A distribution is drawn once for each `Call` object, however often that object is used."""

    function: str
    arguments: tuple["Expression", ...] = ()


# A string is the name of a parameter.
Expression = float | str | Call

TIME = Call("time")

# The units of Open-PSA. They describe a value and never convert it.
UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")


@dataclass(frozen=True, slots=True)
class Parameter:
    expression: Expression
    unit: str = ""
    label: str = ""
    place: Place = field(default=Place(), compare=False)


def call(function: str, *arguments: Expression) -> Call:
    return Call(function, arguments)


def product(factors: Sequence[Expression]) -> Expression:
    return Call("mul", tuple(factors)) if len(factors) > 1 else factors[0] if factors else 1.0


def total(terms: Sequence[Expression]) -> Expression:
    return Call("add", tuple(terms)) if len(terms) > 1 else terms[0] if terms else 0.0


def parts(
    expression: Expression, parameters: Mapping[str, Parameter] | None = None
) -> Iterator[Expression]:
    """An expression and all within it; with `parameters`, all within those that it uses too."""
    stack = [expression]
    seen: set[str] = set()
    while stack:
        part = stack.pop()
        yield part
        if isinstance(part, Call):
            stack.extend(reversed(part.arguments))
        elif isinstance(part, str) and parameters and part in parameters and part not in seen:
            seen.add(part)
            stack.append(parameters[part].expression)


def calls(expression: Expression, parameters: Mapping[str, Parameter]) -> list[Call]:
    return [part for part in parts(expression, parameters) if isinstance(part, Call)]


def resolved(expression: Expression, parameters: Mapping[str, Parameter]) -> float | Call:
    """What a parameter stands for, through any chain of names."""
    while isinstance(expression, str):
        expression = parameters[expression].expression
    return expression


class Evaluator:
    """Works expressions out at given times, each shared part once.

    A distribution takes its mean, unless `draw` is given. Parameters must have no cycle.
    """

    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        hours: Value,
        draw: Callable[[Call, list[Value]], Value] | None = None,
    ) -> None:
        self.parameters = parameters
        self._hours = hours
        self._draw = draw
        # The call is kept beside its value so that its id stays its own.
        self._known: dict[int, tuple[Call, Value]] = {}
        self._timed: set[int] = set()
        self._named: dict[str, float | Call] = {}

    def value(self, expression: Expression) -> Value:
        root = self._resolved(expression)
        if not isinstance(root, Call):
            return root
        stack = [root]
        with np.errstate(all="ignore"):
            while stack:
                part = stack.pop()
                if id(part) in self._known:
                    continue
                inputs = [self._resolved(argument) for argument in part.arguments]
                waiting = [i for i in inputs if isinstance(i, Call) and id(i) not in self._known]
                if waiting:
                    stack += [part, *reversed(waiting)]
                    continue
                if part.function == "time" or any(id(i) in self._timed for i in inputs):
                    self._timed.add(id(part))
                values = [self._known[id(i)][1] if isinstance(i, Call) else i for i in inputs]
                self._known[id(part)] = part, self._apply(part, values)
        return self._known[id(root)][1]

    def number(self, expression: Expression) -> float:
        return float(self.value(expression))

    def varies_with_time(self, expression: Expression) -> bool:
        self.value(expression)
        return id(self._resolved(expression)) in self._timed

    def fault(self, expression: Expression) -> str | None:
        """Why an expression has no sound value. The parameters it uses are not looked into."""
        stack = [expression]
        while stack:
            part = stack.pop()
            if not isinstance(part, Call) or part.function == "time":
                continue
            values = [self.number(argument) for argument in part.arguments]
            if all(map(math.isfinite, values)) and (why := argument_fault(part.function, values)):
                return why
            if part.function in ("ite", "switch"):
                # A branch that is not taken may well be undefined: that is what guards are for.
                taken = next((i + 1 for i in range(0, len(values) - 1, 2) if values[i]), -1)
                stack.append(part.arguments[taken])
            else:
                stack.extend(part.arguments)
        if not math.isfinite(self.number(expression)):
            return "The value is not a finite number. Look for a division by 0 or the like."
        return None

    def _resolved(self, expression: Expression) -> float | Call:
        chain = []
        while isinstance(expression, str):
            chain.append(expression)
            known = self._named.get(expression)
            expression = self.parameters[expression].expression if known is None else known
        for name in chain:
            self._named[name] = expression
        return expression

    def _apply(self, part: Call, values: list[Value]) -> Value:
        if part.function == "time":
            return self._hours
        function = FUNCTIONS[part.function]
        if function.is_distribution and self._draw:
            return self._draw(part, values)
        return function.compute(*values)
