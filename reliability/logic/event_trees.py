"""Event trees as tables of paths, and their sequences as formulas."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.logic.expressions import Evaluator, Expression, call, product, total
from reliability.logic.model import FALSE, TRUE, Formula, Gate, Model, Op, names_in

__all__ = ["FAILS", "WORKS", "EventTree", "Path", "Step", "sequence_names"]

WORKS, FAILS = "works", "fails"


@dataclass(frozen=True, slots=True)
class Step:
    """One branch taken at a fork, or with no `function` a stretch between forks.

    `houses` are set first, and hold to the end of the path. Then `condition` must be true,
    and the branch is taken with the probability `chance`.
    """

    function: str = ""
    state: str = ""
    condition: Formula | None = None
    chance: Expression | None = None
    houses: tuple[tuple[str, bool], ...] = ()


@dataclass(frozen=True, slots=True)
class Path:
    steps: tuple[Step, ...]
    sequence: str
    place: Place = field(default=Place(), compare=False)


@dataclass(frozen=True)
class EventTree:
    """Sequence figures are probabilities given the initiating event.

    The frequency of that event stands apart in `per_year`, so that the two are never mixed.
    `labels` describe the tree, its initiator, its functional events and its sequences, by name.
    """

    name: str
    functions: tuple[str, ...]
    paths: tuple[Path, ...]
    initiator: str = ""
    per_year: float | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    place: Place = field(default=Place(), compare=False)


@dataclass
class Fork:
    """Paths merged where they begin alike. `ends` are the paths that stop here."""

    branches: dict[Step, "Fork"] = field(default_factory=dict)
    ends: list[Path] = field(default_factory=list)


def merged(paths: Iterable[Path]) -> Fork:
    root = Fork()
    for path in paths:
        fork = root
        for step in path.steps:
            fork = fork.branches.setdefault(step, Fork())
        fork.ends.append(path)
    return root


def sequence_names(trees: Iterable[EventTree]) -> dict[str, dict[str, str]]:
    """By tree, each sequence's key in `Study.sequences`: `tree.name` if two trees end in it."""
    ends = {tree.name: dict.fromkeys(path.sequence for path in tree.paths) for tree in trees}
    uses = Counter(name for names in ends.values() for name in names)
    return {
        tree: {name: name if uses[name] == 1 else f"{tree}.{name}" for name in names}
        for tree, names in ends.items()
    }


def shape_faults(tree: EventTree) -> list[Problem]:
    """Why the paths do not form one tree, and so might overlap."""
    problems: list[Problem] = []
    column = {name: i for i, name in enumerate(tree.functions)}
    taken: dict[int, dict[tuple[str, str], Step]] = {}
    root = Fork()

    def clash(path: Path) -> str | None:
        if len(path.steps) > limits.NESTED_BRACKETS:
            return f"A path has at most {limits.NESTED_BRACKETS} steps."
        asked = [step.function for step in path.steps if step.function]
        if unknown := [name for name in asked if name not in column]:
            return f"{unknown[0]} is not a functional event of {tree.name}."
        if asked != sorted(set(asked), key=column.__getitem__):
            return f"A path asks each functional event once, in the order of {tree.name}."
        fork = root
        for step in path.steps:
            others = taken.setdefault(id(fork), {})
            first = next(iter(others.values()), step)
            if fork.ends:
                return f"This path goes on where the path to {fork.ends[0].sequence} ends."
            if first.function != step.function:
                return (
                    f"This path asks {step.function or 'nothing'} where an earlier one asks "
                    f"{first.function or 'nothing'}, so the two may overlap."
                )
            if others.setdefault((step.function, step.state), step) != step:
                return f"An earlier path gives the branch {step.function} another meaning."
            fork = fork.branches.setdefault(step, Fork())
        if fork.ends or fork.branches:
            return "This path repeats an earlier one, or stops where that one goes on."
        fork.ends.append(path)
        return None

    for path in tree.paths:
        if why := clash(path):
            problems.append(Problem("event-tree", why, path.place))
    return problems


class SequenceBuilder:
    """Turns trees into formulas. The gates and events that this needs gather in its attributes."""

    def __init__(self, model: Model, evaluator: Evaluator) -> None:
        self.gates: dict[str, Formula] = {}
        self.chances: dict[str, Expression] = {}
        self._model = model
        self._evaluator = evaluator
        self._variants: dict[tuple[tuple[str, bool], ...], dict[str, Formula]] = {}

    def sequences(self, tree: EventTree) -> dict[str, Formula]:
        """Paths that end alike are joined by OR. Raises `InputError`."""
        steps = [step for path in tree.paths for step in path.steps]
        root = merged(tree.paths)
        self._check_chances(tree, root)
        if any(s.chance is not None for s in steps) and all(s.condition is None for s in steps):
            return self._sums(tree, root)
        found: dict[str, list[Formula]] = {}
        self._follow(root, tree.name, (), {}, found)
        return {name: _joined(Op.OR, paths) for name, paths in found.items()}

    def _check_chances(self, tree: EventTree, fork: Fork) -> None:
        chances = [self._evaluator.number(s.chance) for s in fork.branches if s.chance is not None]
        if chances and (min(chances) < 0 or sum(chances) > 1 + 1e-6):
            where = next(iter(fork.branches)).function or tree.name
            figures = " and ".join(f"{chance:g}" for chance in chances)
            message = f"The probabilities at {where} ({figures}) must add up to between 0 and 1."
            hint = "A frequency belongs to the initiating event, with its unit."
            raise InputError(Problem("event-tree", message, tree.place, hint))
        for following in fork.branches.values():
            self._check_chances(tree, following)

    def _sums(self, tree: EventTree, root: Fork) -> dict[str, Formula]:
        """With numbers alone on its branches, a sequence is a sum of products."""
        terms: dict[str, list[Expression]] = {}
        for path in tree.paths:
            # The merged steps are used, so that paths share the draws of a branch they share.
            fork, chances = root, []
            for own in path.steps:
                step, fork = next(item for item in fork.branches.items() if item[0] == own)
                chances += [] if step.chance is None else [step.chance]
            terms.setdefault(path.sequence, []).append(product(chances))
        names = {sequence: f"{tree.name} [{sequence}]" for sequence in terms}
        self.chances.update({names[sequence]: total(terms[sequence]) for sequence in terms})
        return dict(names)

    def _follow(
        self,
        fork: Fork,
        route: str,
        conditions: tuple[Formula, ...],
        houses: dict[str, bool],
        found: dict[str, list[Formula]],
    ) -> None:
        for path in fork.ends:
            found.setdefault(path.sequence, []).append(_joined(Op.AND, conditions))
        routes = {
            s: f"{route} [{s.function} {s.state}]".replace("[ ]", "[…]") for s in fork.branches
        }
        choices = self._choices(routes)
        for step, following in fork.branches.items():
            settings = houses | dict(step.houses)
            added = choices.get(step, ())
            if step.condition is not None:
                added += (_renamed(step.condition, self._variant(settings, step.condition)),)
            self._follow(following, routes[step], conditions + added, settings, found)

    def _choices(self, routes: dict[Step, str]) -> dict[Step, tuple[Formula, ...]]:
        """Branches exclude each other: one is taken if its event occurs and no rarer one does."""
        chances = {step: step.chance for step in routes if step.chance is not None}
        choices: dict[Step, tuple[Formula, ...]] = {}
        passed: tuple[Formula, ...] = ()
        rarer: list[Expression] = []
        for step in sorted(chances, key=lambda step: self._evaluator.number(chances[step])):
            given = call("min", call("div", chances[step], call("sub", 1.0, *rarer)), 1.0)
            self.chances[routes[step]] = given if rarer else chances[step]
            choices[step] = (*passed, routes[step])
            passed += (Gate(Op.NOT, (routes[step],)),)
            rarer.append(chances[step])
        return choices

    def _variant(self, houses: dict[str, bool], condition: Formula) -> dict[str, Formula]:
        """Copy the gates that rest on a house event set otherwise than the study has it."""
        model = self._model
        changed = {
            name: state
            for name, state in sorted(houses.items())
            if model.causes.get(name) != (TRUE if state else FALSE)
        }
        if not changed:
            return {}
        constants = {name: TRUE if state else FALSE for name, state in changed.items()}
        copies = self._variants.setdefault(tuple(changed.items()), dict(constants))
        suffix = ", ".join(f"{name} {str(state).lower()}" for name, state in changed.items())
        needed = set(model.below(names_in(condition))) - copies.keys()
        for group in model.groups:
            if group[0] in needed and any(c in copies for n in group for c in model.inputs[n]):
                if not model.supply.isdisjoint(group):
                    message = f"A path cannot set a house event below the supply loop {group[0]}."
                    raise InputError(Problem("event-tree", message))
                copies.update({name: f"{name} [{suffix}]" for name in group})
                for name in group:
                    self.gates[f"{name} [{suffix}]"] = _renamed(model.causes[name], copies)
        if len(self.gates) > limits.EVENTS:
            message = f"Setting house events makes more than {limits.EVENTS:,} copies of gates."
            raise InputError(Problem("limit", message))
        return copies


def _joined(op: Op, formulas: Iterable[Formula]) -> Formula:
    inputs = tuple(formulas)
    return inputs[0] if len(inputs) == 1 else Gate(op, inputs)


def _renamed(formula: Formula, names: Mapping[str, Formula]) -> Formula:
    if isinstance(formula, str):
        return names.get(formula, formula)
    if not names:
        return formula
    return Gate(formula.op, tuple([_renamed(part, names) for part in formula.inputs]), formula.k)
