"""A study as it would be declared in one file: its expansion undone, and its sets as parameters."""

from collections.abc import Container
from dataclasses import dataclass, replace

from reliability.errors import InputError
from reliability.logic.common_cause import CommonCauseGroup
from reliability.logic.computed import expression_of, set_expression, set_value
from reliability.logic.expressions import Expression, Parameter
from reliability.logic.model import FALSE, TRUE, Formula
from reliability.logic.study import Study


@dataclass(frozen=True)
class Declarations:
    """`values` has None for a missing value. Every group has its `total`."""

    gates: dict[str, Formula]
    houses: dict[str, bool]
    values: dict[str, Expression | None]
    parameters: dict[str, Parameter]
    groups: list[CommonCauseGroup]

    @property
    def events(self) -> list[str]:
        members = (name for group in self.groups for name in group.members)
        return [*self.gates, *self.houses, *self.values, *members]


def declarations(study: Study) -> Declarations:
    """Raises `InputError` if the study has an error other than a missing value."""
    if errors := [p for p in study.problems if p.severity == "error" and p.kind != "no-value"]:
        raise InputError(errors)
    parameters = dict(study.parameters)
    of_set: dict[str, Expression] = {}
    for name in dict.fromkeys(study.sets.values()):
        if (generic_set := study.generic_sets.get(name)) and generic_set.has_value:
            own = unused(name, parameters)
            unit = "hours-1" if generic_set.probability is None else ""
            parameters[own] = Parameter(set_value(generic_set), unit, generic_set.source)
            of_set[name] = set_expression(generic_set, own)
    groups = [
        replace(group, total=of_set[group.generic_set]) if group.total is None else group
        for group in study.common_cause.values()
    ]
    made = study.derived.union(*(group.members for group in groups))
    paths = (path for tree in study.event_trees.values() for path in tree.paths)
    switched = {name for path in paths for step in path.steps for name, _ in step.houses}
    tops = set(study.tops) - switched
    found = Declarations({}, {}, {}, parameters, groups)
    for name in (name for name in study.events if name not in made):
        formula = study.model.causes.get(name)
        if formula in (TRUE, FALSE) and name not in tops:
            found.houses[name] = formula == TRUE
        elif formula is not None:
            found.gates[name] = formula
        elif name in study.values:
            plain = of_set.get(study.sets.get(name, ""), expression_of(study.values[name]))
            found.values[name] = study.expressions.get(name, plain)
        else:
            found.values[name] = None
    return found


def unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name
