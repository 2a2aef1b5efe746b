"""From the text of an expression to its value: names, functions and generic sets."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from reliability.errors import Problem
from reliability.formats.documents import Source, Step, suggestion
from reliability.formats.numbers import read_number
from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet
from simulation.document import HOURS_IN, DynamicDocument
from simulation.expressions import ExpressionError, Node, parse
from simulation.model import Formula
from simulation.terms import (
    COMPOSED,
    FUNCTIONS,
    TIME,
    VARIABLES,
    Term,
    Value,
    apply,
    by_state,
    is_in,
    moves,
)

Path = tuple[Step, ...]

_CLOCK = Term("variable", moves=True, index=TIME)
_BUILT_IN: dict[str, Value] = {"t": _CLOCK, "time": _CLOCK, "pi": math.pi, "true": 1, "false": 0}
_OF_A_SET = ("rate", "probability", "repair_time")
# Stands for a faulty expression, so that one fault gives one message.
FAULTY = Term("faulty")


class _Where(NamedTuple):
    component: str  # whose parameters can be named
    wanted: str  # which of a generic set's figures its bare name stands for


class Scope:
    """Reports each fault to the source. `changes` replace constants and parameters."""

    def __init__(
        self,
        source: Source,
        document: DynamicDocument,
        sets: Sequence[GenericSet],
        changes: Mapping[str, float],
    ) -> None:
        self.source, self.document, self._changes = source, document, changes
        self._sets = {name_key(each.name): each for each in reversed(sets)}
        self._known: dict[str, Value] = {
            name: Term("variable", moves=variable.derivative is not None, index=slot)
            for slot, (name, variable) in enumerate(document.variables.items(), VARIABLES)
        }
        self._open: list[str] = []
        self.constants: dict[str, float] = {}
        self.used: set[str] = set()

    def formula(
        self, text: str, path: Path, role: str, component: str = "", wanted: str = ""
    ) -> Formula:
        try:
            value = self._value(text, path, _Where(component, wanted))
        except RecursionError:
            value = FAULTY
            self.source.report("expression", "The expression is nested too deeply.", *path)
        return Formula(value, text, self.source.place(*path), role)

    def named(self, name: str) -> Value:
        """The value of a constant or a definition."""
        section = "constants" if name in self.document.constants else "definitions"
        text = getattr(self.document, section)[name]
        value = self._once(name, lambda: self.formula(text, (section, name), name).value)
        if section == "constants" and not isinstance(value, Term):
            value = self.constants[name] = float(self._changes.get(name, value))
        return value

    def _once(self, name: str, work: Callable[[], Value]) -> Value:
        if name in self._open:
            loop = " → ".join([*self._open[self._open.index(name) :], name])
            raise ExpressionError(f"{name} rests on itself: {loop}.")
        if name not in self._known:
            self._open.append(name)
            try:
                self._known[name] = work()
            finally:
                self._open.pop()
        return self._known[name]

    def _value(self, text: str, path: Path, where: _Where) -> Value:
        with suppress(ValueError):
            return read_number(text, None if "," in text else ".")
        try:
            is_set = name_key(text.strip(" “”")) in self._sets
            if is_set and text not in self._names(where):
                return self._of_set(text.strip(" “”"), where.wanted, None)
            value = self._lower(parse(text), where)
            if isinstance(value, float) and not math.isfinite(value):
                raise ExpressionError(f"“{text[:80]}” is not a finite number.")
        except ExpressionError as error:
            self._report(error, text, path)
            return FAULTY
        return value

    def _report(self, error: ExpressionError, text: str, path: Path) -> None:
        place, hint = self.source.place(*path), error.hint
        if error.node and place.length - len(text) in (0, 2):
            column = place.column + error.node.at + (place.length > len(text))
            place = replace(place, column=column, length=len(error.node.text))
        if not hint and text.replace(" ", "").isalnum():
            names = (each.name for each in self._sets.values())
            hint = self.source.suggest(text, names) or "No generic set in use has this name either."
        problem = Problem("expression", str(error), place, hint)
        if problem not in self.source.problems:
            self.source.problems.append(problem)

    def _lower(self, node: Node, where: _Where) -> Value:
        if node.kind == "number":
            return float(node.text)
        if node.kind == "text":
            return self._of_set(node.text[1:-1], where.wanted, node)
        if node.kind == "name":
            return self._name(node, where)
        kind = node.text.lower() if node.kind == "call" else node.kind
        if kind in _OF_A_SET:
            if [part.kind for part in node.parts] != ["text"]:
                raise ExpressionError(f'Name a generic set, as in {kind}("Pump fails").', node)
            return self._of_set(node.parts[0].text[1:-1], kind, node.parts[0])
        if node.kind == "call":
            _check_call(kind, node)
        parts = [self._lower(part, _Where(where.component, "")) for part in node.parts]
        if FAULTY in parts:
            return FAULTY
        if kind in ("==", "!=") and any(moves(p) and not is_stepwise(p) for p in parts):
            message = "A value that changes continuously is never exactly equal to another."
            raise ExpressionError(message, node, "Use >= or <=.")
        conditions = parts[:1] if kind == "if" else parts if kind in ("and", "or", "not") else []
        if any(moves(part) and not is_stepwise(part) for part in conditions):
            raise ExpressionError(f"{kind} needs a condition, such as h >= 8.", node)
        if kind == "pow" and node.parts[1][:2] == ("number", "2"):
            return apply("square", parts[0])
        if kind in ("min", "max"):
            return reduce(partial(apply, kind), parts)
        return COMPOSED[kind](*parts) if kind in COMPOSED else apply(kind, *parts)

    def _names(self, where: _Where) -> list[str]:
        document, own = self.document, self.document.components.get(where.component)
        parameters = document.types[own.type].parameters if own else []
        return [*parameters, *document.variables, *document.constants, *document.definitions]

    def _name(self, node: Node, where: _Where) -> Value:
        name, document = node.text, self.document
        owner, dot, member = name.partition(".")
        if dot:
            return self._member(where.component if owner == "self" else owner, member, node)
        own = document.components.get(where.component)
        if own and name in document.types[own.type].parameters:
            return self._parameter(where.component, name, where.wanted)
        self.used.add(name)
        if name in document.variables:
            return self._known[name]
        if name in document.constants or name in document.definitions:
            return self.named(name)
        if name.lower() in _BUILT_IN:
            return _BUILT_IN[name.lower()]
        hint = self.source.suggest(name, self._names(where))
        if name in document.components:
            hint = f"Name one of its values or states, as {name}.value."
        raise ExpressionError(f"“{name}” is not defined.", node, hint)

    def _parameter(self, component: str, name: str, wanted: str) -> Value:
        text, key = (
            (self.document.components[component].model_extra or {})[name],
            f"{component}.{name}",
        )
        path = ("components", component, name)
        value = self._once(f"{key} {wanted}", lambda: self._value(text, path, _Where("", wanted)))
        if not isinstance(value, Term):
            value = self.constants[key] = float(self._changes.get(key, value))
        return value

    def _member(self, owner: str, member: str, node: Node) -> Value:
        components = self.document.components
        if owner not in components:
            hint = self.source.suggest(owner, components)
            raise ExpressionError(f"There is no component “{owner or 'self'}”.", node, hint)
        index, kind = list(components).index(owner), components[owner].type
        states = self.document.types[kind].states
        lacking = [state for state, values in states.items() if member not in values]
        if len(lacking) == len(states):
            if member in states:
                return is_in(index, [list(states).index(member)], len(states))
            if member in self.document.types[kind].parameters:
                return self._parameter(owner, member, "")
            known = dict.fromkeys([*(name for each in states.values() for name in each), *states])
            hint = self.source.suggest(member, known) or f"It has {', '.join(known)}."
            raise ExpressionError(f"{owner} has no value or state “{member}”.", node, hint)
        if lacking:
            message = f"{owner} has no value “{member}” in the state {lacking[0]}."
            raise ExpressionError(message, node, "Give it in every state.")

        def work() -> Value:
            path, where = ("types", kind, "states"), _Where(owner, "")
            values = [self._value(v[member], (*path, s, member), where) for s, v in states.items()]
            return FAULTY if FAULTY in values else by_state(index, values)

        return self._once(f"{owner}.{member}", work)

    def _of_set(self, name: str, wanted: str, node: Node | None) -> float:
        """A generic set's figure, in the model's unit of time."""
        found, hours = self._sets.get(name_key(name)), HOURS_IN[self.document.time_unit]
        if found is None:
            hint = self.source.suggest(name, (each.name for each in self._sets.values()))
            message = f"No generic set in use is named “{name[:80]}”."
            raise ExpressionError(message, node, hint or "Check the databanks in use.")
        wanted = wanted or ("rate" if found.probability is None else "probability")
        value, scale = {
            "rate": (found.rate_per_hour, hours),
            "probability": (found.probability, 1.0),
            "repair_time": (found.repair_hours, 1 / hours),
        }[wanted]
        if value is None or found.faults():
            message = f"The generic set “{found.name}” has no usable {wanted.replace('_', ' ')}."
            raise ExpressionError(message, node, "Give it one in its databank.")
        return value * scale


def is_stepwise(value: Value) -> bool:
    """Whether it changes only at transitions and where a comparison does."""
    stack, seen = [value], set()
    while stack:
        term = stack.pop()
        if isinstance(term, Term) and term.moves and term not in seen:
            seen.add(term)
            if term.operation == "variable":
                return False
            stack += () if term.operation == "reached" else term.parts
    return True


def _check_call(name: str, node: Node) -> None:
    if name not in FUNCTIONS:
        hint = suggestion(name, FUNCTIONS) or f"The functions are {', '.join(sorted(FUNCTIONS))}."
        raise ExpressionError(f"There is no function “{node.text}”.", node, hint)
    if len(node.parts) != (FUNCTIONS[name] or max(2, len(node.parts))):
        count = {0: "two or more arguments", 1: "one argument"}.get(FUNCTIONS[name])
        raise ExpressionError(f"{name} takes {count or f'{FUNCTIONS[name]} arguments'}.", node)
