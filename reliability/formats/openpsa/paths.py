"""Walk Open-PSA event trees, through their branches, rules and links, into tables of paths."""

from collections import Counter
from dataclasses import dataclass, field, replace

from reliability import limits
from reliability.errors import Problem
from reliability.formats.openpsa.definitions import (
    Definition,
    Refusal,
    only_child,
    required,
    unsupported,
)
from reliability.formats.openpsa.documents import Element
from reliability.formats.openpsa.terms import Terms, number, truth
from reliability.formats.openpsa.vocabulary import PER_YEAR, TRUE_NAME
from reliability.logic.event_trees import EventTree, Path, Step
from reliability.logic.events import HOURS_PER_YEAR
from reliability.logic.expressions import Call, Evaluator, Expression, call, calls
from reliability.logic.functions import FUNCTIONS
from reliability.logic.model import Formula, Gate, Op

_PER_YEAR = {"years-1": 1.0, "hours-1": HOURS_PER_YEAR, "fit": 1e-9 * HOURS_PER_YEAR}
_INSTRUCTIONS = 100 * limits.EVENT_TREE_PATHS


def read_event_trees(terms: Terms, evaluator: Evaluator) -> dict[str, EventTree]:
    """One table for each initiating event, and for each tree that nothing leads to."""
    definitions = terms.definitions
    if not definitions.by_kind["event-tree"] and not definitions.by_kind["initiating-event"]:
        return {}
    local: dict[str, dict[str, dict[str, Definition]]] = {}
    starts: list[tuple[Definition, Definition | None]] = []
    for initiator in definitions.by_kind["initiating-event"]:
        try:
            if initiator.element.get("event-tree"):
                tree = definitions.need("event-tree", initiator.element, attribute="event-tree")
                starts.append((tree, initiator))
        except Refusal as refusal:
            definitions.report(refusal)
    holders = definitions.by_kind["event-tree"] + definitions.by_kind["rule"]
    linked = {link.get("name") for holder in holders for link in holder.element.iter("event-tree")}
    uses = Counter(tree.name for tree, _ in starts)
    for tree in definitions.by_kind["event-tree"]:
        local[tree.name] = _local_definitions(tree, terms)
        if tree.name not in uses and tree.element.get("name") not in linked:
            starts.append((tree, None))
    trees = {}
    for tree, start in starts:
        name = start.name if start and uses[tree.name] > 1 else tree.name
        try:
            if name in trees:
                raise Refusal(tree.element, f"Two event trees would be named {name}.", "duplicate")
            trees[name] = _Walk(terms, evaluator, local, start).tree(name, tree)
        except Refusal as refusal:
            definitions.report(refusal)
        finally:
            terms.path_test = None
    if local and not starts:
        message = "Every event tree is the link of another, so none has a start."
        definitions.report(Refusal(holders[0].element, message, "cycle"))
    return trees


def _local_definitions(tree: Definition, terms: Terms) -> dict[str, dict[str, Definition]]:
    found: dict[str, dict[str, Definition]] = {"functional-event": {}, "sequence": {}, "branch": {}}
    for element in tree.body:
        try:
            kind = element.tag.removeprefix("define-")
            if element.tag == "initial-state":
                continue
            if kind not in found or kind == element.tag:
                raise unsupported(element)
            name = required(element)
            if name in found[kind]:
                raise Refusal(element, f"{name} is defined twice in {tree.name}.", "duplicate")
            found[kind][name] = terms.definitions.describe(element, name, tree=tree.name)
        except Refusal as refusal:
            terms.definitions.report(refusal)
    return found


@dataclass(frozen=True)
class _Trail:
    """The path so far. `within` holds the branches, rules and trees that it has entered."""

    tree: Definition
    steps: tuple[Step, ...] = ()
    states: dict[str, str] = field(default_factory=dict)
    within: tuple[Element, ...] = ()
    link: Definition | None = None

    def entering(self, target: Definition, reference: Element) -> "_Trail":
        if target.element in self.within:
            raise Refusal(reference, f"{target.name} leads back to itself.", "cycle")
        return replace(self, within=(*self.within, target.element))


class _Walk:
    def __init__(
        self,
        terms: Terms,
        evaluator: Evaluator,
        local: dict[str, dict[str, dict[str, Definition]]],
        initiator: Definition | None,
    ) -> None:
        self.terms, self.definitions = terms, terms.definitions
        self.evaluator = evaluator
        self.local = local
        self.initiator = initiator
        self.paths: list[Path] = []
        self.columns: dict[Element, str] = {}
        self.order: list[Definition] = []
        self.labels: dict[str, str] = {}
        self.per_year: float | None = None
        self.work = 0

    def tree(self, name: str, tree: Definition) -> EventTree:
        trail = _Trail(tree)
        self.labels[name] = tree.label
        if start := self.initiator:
            self.labels[start.name] = start.label or self.labels.get(start.name, "")
            if PER_YEAR in start.attributes:
                self.per_year = number(start.element, start.attributes[PER_YEAR])
            for element in start.body:
                if element.tag == "parameter":
                    trail = self._chance(trail, self.terms.expression(element, ""), element)
                else:
                    trail = _added(trail, Step(condition=self.terms.formula(element, "")))
        stack = [self._start(trail, tree.element)]
        while stack:
            stack += reversed(self._branch(*stack.pop()))
        functions = tuple(
            self.columns[function.element]
            for linked in self.order
            for function in self.local[linked.name]["functional-event"].values()
        )
        return EventTree(
            name,
            functions,
            tuple(self.paths),
            start.name if start else "",
            self.per_year,
            {key: label for key, label in self.labels.items() if label},
            self.definitions.place(tree.element),
        )

    def _start(self, trail: _Trail, reference: Element) -> tuple[_Trail, Element, list[Element]]:
        tree = trail.tree
        states = tree.element.findall("initial-state")
        if len(states) != 1:
            raise Refusal(tree.element, f"{tree.name} needs exactly one <initial-state>.")
        for function in self.local[tree.name]["functional-event"].values():
            if function.element not in self.columns:
                taken = function.name in self.columns.values()
                column = f"{tree.name}.{function.name}" if taken else function.name
                self.columns[function.element] = column
                self.labels[column] = function.label
        # A linked tree comes after every tree that leads to it.
        self.order = [*(other for other in self.order if other is not tree), tree]
        return trail.entering(tree, reference), states[0], list(states[0])

    def _branch(
        self, trail: _Trail, holder: Element, body: list[Element]
    ) -> list[tuple[_Trail, Element, list[Element]]]:
        """Follow a branch to its end, and return the branches that go on from there."""
        if not body or body[-1].tag not in ("fork", "sequence", "branch"):
            raise Refusal(holder, f"<{holder.tag}> must end in a fork, a sequence or a branch.")
        *instructions, end = body
        trail = self._run(trail, instructions)
        if trail.link:
            raise Refusal(holder, "A link to another event tree belongs in a sequence.")
        if end.tag == "fork":
            return self._fork(trail, end)
        target = self._local(end.tag, required(end), end, trail.tree)
        if end.tag == "branch":
            return [(trail.entering(target, end), target.element, target.body)]
        trail = self._run(trail, target.body)
        if trail.link:
            return [self._start(_Trail(trail.link, trail.steps, within=trail.within), end)]
        self.labels[target.name] = target.label or self.labels.get(target.name, "")
        self.paths.append(Path(trail.steps, target.name, self.definitions.place(end)))
        if len(self.paths) > limits.EVENT_TREE_PATHS:
            message = f"The event tree has more than {limits.EVENT_TREE_PATHS:,} paths."
            raise Refusal(trail.tree.element, message, "limit")
        return []

    def _fork(self, trail: _Trail, fork: Element) -> list[tuple[_Trail, Element, list[Element]]]:
        name = required(fork, "functional-event")
        function = self._local("functional-event", name, fork, trail.tree)
        following = {}
        for path in fork:
            if path.tag != "path":
                raise unsupported(path)
            state = required(path, "state")
            if state in following:
                raise Refusal(path, f"The fork has two paths with the state {state}.", "duplicate")
            true_state = function.attributes.get(f"{TRUE_NAME}-{state}", state)
            steps = (*trail.steps, Step(self.columns[function.element], true_state))
            taken = replace(trail, steps=steps, states=trail.states | {name: state})
            following[state] = (taken, path, list(path))
        if not following:
            raise Refusal(fork, "A fork needs one or more paths.")
        return list(following.values())

    def _local(self, kind: str, name: str, element: Element, tree: Definition) -> Definition:
        """Trees may share their sequences, and nothing else."""
        others = self.local.values() if kind == "sequence" else ()
        for definitions in (self.local[tree.name], *others):
            if name in definitions[kind]:
                return definitions[kind][name]
        message = f"The {kind.replace('-', ' ')} {name} is not defined in {tree.name}."
        raise Refusal(element, message, "undefined")

    def _run(self, trail: _Trail, instructions: list[Element]) -> _Trail:
        self.terms.path_test = lambda test: self._answer(test, trail)
        stack = [(element, trail) for element in reversed(instructions)]
        self._spend(trail.tree.element)
        while stack:
            element, caller = stack.pop()
            self._spend(element)
            inner: list[Element] = []
            match element.tag:
                case "collect-formula":
                    condition = self.terms.formula(only_child(element), "")
                    trail = _added(trail, Step(condition=condition))
                case "collect-expression":
                    trail = self._chance(trail, self.terms.wrapped(element, ""), element)
                case "set-house-event":
                    trail = _added(trail, Step(houses=(self._setting(element),)))
                case "event-tree":
                    if trail.link:
                        raise Refusal(element, "A sequence links to one event tree at most.")
                    trail = replace(trail, link=self.definitions.need("event-tree", element))
                case "rule":
                    rule = self.definitions.need("rule", element)
                    caller, inner = caller.entering(rule, element), rule.body
                case "block":
                    inner = list(element)
                case "if":
                    inner = self._chosen(element)
                case _:
                    raise unsupported(element)
            stack += [(child, caller) for child in reversed(inner)]
        return trail

    def _spend(self, element: Element) -> None:
        self.work += 1
        if self.work > _INSTRUCTIONS:
            message = f"The event tree runs more than {_INSTRUCTIONS:,} instructions."
            raise Refusal(element, message, "limit")

    def _answer(self, test: Element, trail: _Trail) -> bool:
        if test.tag == "test-functional-event":
            return trail.states.get(required(test)) == required(test, "state")
        return bool(self.initiator and self.initiator.element.get("name") == required(test))

    def _setting(self, element: Element) -> tuple[str, bool]:
        if (direction := element.get("direction", "forward")) != "forward":
            message = f'<set-house-event direction="{direction}"> is not supported.'
            raise Refusal(element, message, "unsupported")
        return self.definitions.need("house-event", element).name, truth(only_child(element))

    def _chosen(self, element: Element) -> list[Element]:
        if len(element) not in (2, 3):
            raise Refusal(element, "<if> holds a condition and one or two instructions.")
        condition = self.terms.expression(element[0], "")
        if self._is_uncertain(condition) or self.evaluator.varies_with_time(condition):
            message = "An <if> on a distribution or on the mission time is not supported."
            raise Refusal(element, message, "unsupported")
        return list(element)[1:2] if self._number(condition, element) else list(element)[2:]

    def _is_uncertain(self, expression: Expression) -> bool:
        used = {law.function for law in calls(expression, self.evaluator.parameters)} - {"time"}
        return any(FUNCTIONS[name].is_distribution for name in used)

    def _number(self, expression: Expression, element: Element) -> float:
        if why := self.evaluator.fault(expression):
            raise Refusal(element, why, "value")
        return self.evaluator.number(expression)

    def _chance(self, trail: _Trail, chance: Expression, element: Element) -> _Trail:
        """Before the first fork, a parameter with a unit of frequency is the initiator's own."""
        parameters = self.evaluator.parameters
        unit = parameters[chance].unit if isinstance(chance, str) else ""
        if unit not in _PER_YEAR or any(step.function for step in trail.steps):
            return _added(trail, Step(chance=chance))
        if self.per_year is not None:
            raise Refusal(element, "An event tree has one initiating frequency at most.", "unit")
        self.per_year = self._number(chance, element) * _PER_YEAR[unit]
        message = (
            f"{chance} is the frequency of the initiating event, {self.per_year:g} per year. "
            "Sequence probabilities are given that event, and do not include it."
        )
        place = self.definitions.place(element)
        self.definitions.problems.append(Problem("frequency", message, place, severity="warning"))
        return trail


def _added(trail: _Trail, new: Step) -> _Trail:
    """Join an instruction to the last step, unless it sets a house event after a formula."""
    if not trail.steps or (new.houses and trail.steps[-1].condition is not None):
        return replace(trail, steps=(*trail.steps, new))
    last = trail.steps[-1]
    if new.condition is not None:
        both = new.condition if last.condition is None else _and(last.condition, new.condition)
        last = replace(last, condition=both)
    if new.chance is not None:
        before = () if last.chance is None else _factors(last.chance)
        last = replace(last, chance=call("mul", *before, new.chance) if before else new.chance)
    last = replace(last, houses=tuple(dict(last.houses + new.houses).items()))
    return replace(trail, steps=(*trail.steps[:-1], last))


def _and(first: Formula, second: Formula) -> Gate:
    is_and = isinstance(first, Gate) and first.op is Op.AND
    return Gate(
        Op.AND, (*(first.inputs if isinstance(first, Gate) and is_and else (first,)), second)
    )


def _factors(chance: Expression) -> tuple[Expression, ...]:
    return chance.arguments if isinstance(chance, Call) and chance.function == "mul" else (chance,)
