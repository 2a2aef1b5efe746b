"""Reading and checking a document of `kind: dynamic`."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from reliability.errors import InputError, Problem
from reliability.formats.documents import Source, suggestion
from reliability.logic.sets import GenericSet
from simulation import document as keys
from simulation import model as sizes
from simulation.delays import read_delay
from simulation.document import HOURS_IN, DynamicDocument
from simulation.expressions import WORDS
from simulation.generating import generate
from simulation.model import Component, DynamicModel, Formula, Transition, Trigger, Variable
from simulation.scope import FAULTY, Path, Scope, is_stepwise
from simulation.terms import VARIABLES, Term, is_in

SUM_TOLERANCE = 1e-6


def read_model(
    text: str,
    file: str = "",
    sets: Sequence[GenericSet] = (),
    *,
    changes: Mapping[str, float] | None = None,
    mission_hours: float | None = None,
) -> DynamicModel:
    """Raises `InputError` with every fault. `changes` give some constants other values."""
    source, document = read_outline(text, file)
    mission = document.mission_time
    if mission_hours is not None:
        mission = mission_hours / HOURS_IN[document.time_unit]
    if not 1e-12 <= mission <= 1e15:
        source.report("value", "The mission time lies between 1e-12 and 1e15.", "mission_time")

    scope = Scope(source, document, sets, changes or {})
    for name in (*document.constants, *document.definitions):
        value = scope.named(name)
        if name in document.constants and isinstance(value, Term) and value is not FAULTY:
            message, hint = f"{name} is not constant.", "Move it to definitions."
            source.report("constant", message, "constants", name, hint=hint)
    variables = tuple(_variable(scope, name, each) for name, each in document.variables.items())
    transitions = tuple(sorted(_transitions(scope), key=lambda t: t.trigger != Trigger.WHEN))
    tops = {
        name: _condition(scope, text, ("top_events", name), f"the top event {name}")
        for name, text in document.top_events.items()
    }
    for name in (changes or {}).keys() - scope.constants.keys():
        hint = suggestion(name, scope.constants)
        source.report("constant", f"There is no constant “{name}”.", "constants", hint=hint)
    source.check()
    for name in (name for name in document.constants if name not in scope.used):
        message = f"The constant {name} is not used."
        source.report("unused", message, "constants", name, key=True, severity="warning")

    components = tuple(
        Component(name, states, states.index(each.initial))
        for name, each in document.components.items()
        for states in [tuple(document.types[each.type].states)]
    )
    program = generate(variables, transitions, list(tops.values()))
    if program is None:
        message = "The model has too many expressions to be compiled."
        raise InputError(Problem("too-large", message, source.place("components")))
    parts = (variables, components, transitions, tops, program, tuple(source.problems))
    return DynamicModel(document, mission, scope.constants, *parts)


def read_outline(text: str, file: str = "") -> tuple[Source, DynamicDocument]:
    """The document, sound in all but its expressions."""
    source = Source(text, file)
    document = source.read(DynamicDocument, "dynamic")
    for check in _check_settings, _check_names, _check_types, _check_components:
        check(source, document)
    source.check()
    return source, document


def _check_settings(source: Source, document: DynamicDocument) -> None:
    if not 1e-12 <= document.tolerance <= 1e-2:
        source.report("value", "The tolerance lies between 1e-12 and 0.01.", "tolerance")
    if not document.top_events:
        hint = "Add one, such as overflow: h >= 10."
        source.report("missing", "There is no top event.", "top_events", hint=hint)
    types = [document.types.get(each.type) for each in document.components.values()]
    for section, count, most in (
        ("variables", len(document.variables), sizes.MOST_VARIABLES),
        ("components", len(types), sizes.MOST_COMPONENTS),
        ("top_events", len(document.top_events), sizes.MOST_COMPONENTS),
        ("transitions", sum(len(t.transitions) for t in types if t), sizes.MOST_TRANSITIONS),
    ):
        if count > most:
            message = f"A model has at most {most:,} {section.replace('_', ' ')}, not {count:,}."
            source.report("too-large", message, section, key=True)


def _check_names(source: Source, document: DynamicDocument) -> None:
    seen: dict[str, str] = {}
    for section in "constants", "definitions", "variables", "components":
        for name in getattr(document, section):
            if not re.fullmatch(r"[^\W\d]\w*", name) or name.lower() in WORDS:
                hint = f"Use letters, digits and _, and none of {', '.join(WORDS)}."
                message = f"An expression could not use the name “{name}”."
                source.report("name", message, section, name, hint=hint, key=True)
            elif seen.setdefault(name, section) != section:
                message = f"{name} also stands under {seen[name]}."
                source.report("duplicate", message, section, name, key=True)


def _check_member(
    source: Source, name: str, known: Collection[str], what: str, *at: str | int
) -> bool:
    if name not in known:
        hint = source.suggest(name, known) or f"There are: {', '.join(list(known)[:20]) or 'none'}."
        source.report("unknown", f"There is no {what} “{name}”.", *at, hint=hint)
    return name in known


def _check_types(source: Source, document: DynamicDocument) -> None:
    for name, kind in document.types.items():
        if not 0 < len(kind.states) <= sizes.MOST_STATES:
            message = f"A type has from 1 to {sizes.MOST_STATES} states."
            source.report("value", message, "types", name, "states")
        for i, transition in enumerate(kind.transitions):
            path = ("types", name, "transitions", i)
            for j, state in enumerate(transition.start):
                _check_member(source, state, kind.states, "state", *path, "from", j)
            for state in [transition.to] if isinstance(transition.to, str) else transition.to:
                _check_member(source, state, kind.states, "state", *path, "to")
            for variable in transition.set:
                _check_member(source, variable, document.variables, "variable", *path, "set")
            if [transition.rate, transition.when, transition.after].count(None) != 2:
                hint = "For a rate under a condition, write rate: if(condition, rate, 0)."
                message = "A transition has exactly one of rate, when and after."
                source.report("trigger", message, *path, hint=hint)


def _check_components(source: Source, document: DynamicDocument) -> None:
    for name, component in document.components.items():
        path, given = ("components", name), component.model_extra or {}
        if not _check_member(source, component.type, document.types, "type", *path, "type"):
            continue
        kind = document.types[component.type]
        _check_member(source, component.initial, kind.states, "state", *path, "initial")
        for key in given:
            _check_member(source, key, kind.parameters, "parameter", *path, key)
        for key in kind.parameters:
            if not isinstance(given.get(key), str):
                message = f"{name} needs a number or an expression for {key}."
                source.report("missing", message, *path, key)


def _variable(scope: Scope, name: str, variable: keys.Variable) -> Variable:
    path = ("variables", name)
    start = scope.formula(variable.initial, (*path, "initial"), name).value
    if isinstance(start, Term) and start is not FAULTY:
        scope.source.report("constant", "An initial value uses constants alone.", *path, "initial")
    role = f"the derivative of {name}"
    derivative = scope.formula(variable.derivative or "0", (*path, "derivative"), role)
    return Variable(name, variable.unit, 0.0 if isinstance(start, Term) else start, derivative)


def _condition(scope: Scope, text: str, path: Path, role: str, component: str = "") -> Formula:
    formula = scope.formula(text, path, role, component)
    if not is_stepwise(formula.value):
        message = f"“{text[:80]}” is a quantity, where a condition is needed."
        scope.source.report("condition", message, *path, hint="Compare it, as in h >= 8.")
    return formula


def _transitions(scope: Scope) -> Iterator[Transition]:
    document = scope.document
    for index, (name, component) in enumerate(document.components.items()):
        states = list(document.types[component.type].states)
        for i, given in enumerate(document.types[component.type].transitions):
            path = ("types", component.type, "transitions", i)
            chances = {given.to: "1"} if isinstance(given.to, str) else given.to
            move = f"{name} to {' or '.join(chances)}"
            targets = [
                scope.formula(
                    text,
                    (*path, "to", to),
                    f"the probability of {name} to {to}",
                    name,
                    "probability",
                )
                for to, text in chances.items()
            ]
            _check_chances(scope.source, targets, name, (*path, "to"))
            assignments = tuple(
                (
                    VARIABLES + list(document.variables).index(variable),
                    scope.formula(text, (*path, "set", variable), f"the new {variable}", name),
                )
                for variable, text in given.set.items()
            )
            yield Transition(
                index,
                is_in(index, [states.index(state) for state in given.start], len(states)),
                *_trigger(scope, given, path, name, move),
                tuple(zip(map(states.index, chances), targets, strict=True)),
                assignments,
            )


def _trigger(
    scope: Scope, given: keys.Transition, path: Path, component: str, move: str
) -> tuple[Trigger, tuple[Formula, ...]]:
    if given.when is not None:
        role = f"the condition of {move}"
        return Trigger.WHEN, (_condition(scope, given.when, (*path, "when"), role, component),)
    if given.rate is not None:
        rate = scope.formula(given.rate, (*path, "rate"), f"the rate of {move}", component, "rate")
        if not isinstance(rate.value, Term) and rate.value < 0:
            message = f"The rate of {move}, “{rate.text}”, is negative from time 0: {rate.value:g}."
            scope.source.report("value", message, *path, "rate")
        return Trigger.RATE, (rate,)
    return read_delay(scope, given.after or {}, (*path, "after"), f"the delay of {move}", component)


def _check_chances(source: Source, targets: Sequence[Formula], name: str, path: Path) -> None:
    known = [each.value for each in targets if not isinstance(each.value, Term)]
    if any(not 0 <= chance <= 1 for chance in known):
        source.report("value", f"For {name}, a probability is not between 0 and 1.", *path)
    elif len(known) == len(targets) and abs(math.fsum(known) - 1) > SUM_TOLERANCE:
        message = f"For {name}, the probabilities add up to {math.fsum(known):.7g}, not 1."
        source.report("value", message, *path)
