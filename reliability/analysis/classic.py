"""The approximations of Jones and Lihou for repeated events, beside the exact figure."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from reliability.analysis.cut_sets import CutSets, cut_sets
from reliability.analysis.gate_by_gate import as_written, evaluate, factored, occurrences
from reliability.analysis.probability import quantify, value_array
from reliability.analysis.selection import is_coherent, method_of, root_of
from reliability.bdd import Budget, DiagramCache
from reliability.errors import InputError, Problem, TooLargeError
from reliability.formats.figures import counted
from reliability.logic.model import Formula, Gate, Model, Op
from reliability.logic.study import Study

__all__ = ["classic"]

MOST_CONDITIONED = 10
_LISTED_TIE_SETS = 5000
_RANKED_AT_ONCE = 64

# A figure, or None where the method gives none, and a note.
Estimate = tuple[float | None, str]


def classic(
    study: Study,
    event: str,
    conditioned: int = MOST_CONDITIONED,
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> dict[str, Any]:
    """Six approximate figures at the mission time, each with its relative `error`.

    `conditioned` is how many repeated events the ranking method takes. A method that passes the
    budget, or does not apply, has a `probability` of None and says why in its `note`.
    """
    if not 0 <= conditioned <= MOST_CONDITIONED:
        raise InputError(Problem("value", f"Condition on 0 to {MOST_CONDITIONED} events."))
    name, root = root_of(study, event)
    tree = _Tree(study, root, budget or Budget(), cache or DiagramCache())
    (exact,) = quantify(study.model, [root], tree.values, tree.budget, tree.cache)
    methods: dict[str, tuple[str, Callable[[], Estimate]]] = {
        "ignore_repeats": ("Ignore repeated events", tree.ignore_repeats),
        "rank_repeats": ("Rank repeated events", lambda: tree.rank_repeats(conditioned)),
        "patterns": ("Pattern recognition", tree.patterns),
        "tie_sets": ("Minimal tie sets", tree.tie_sets),
        "rare_event": ("Rare event sum", tree.rare_event),
        "upper_bound": ("Min-cut upper bound", tree.upper_bound),
    }
    rows = []
    for key, (title, method) in methods.items():
        try:
            tree.budget.check()
            figure, note = method()
        except TooLargeError as error:
            figure, note = None, str(error)
        known = exact.method == "exact" and exact.probability > 0
        rows.append(
            {
                "key": key,
                "title": title,
                "probability": figure,
                "method": "approximate",
                "error": figure / exact.probability - 1 if known and figure is not None else None,
                "note": note,
            }
        )
    repeated = [tree.names[i] for i in tree.repeated]
    reference = exact.as_json()
    if exact.method == "exact":
        reference["method"] = method_of(study, root)
    return {"event": name, "exact": reference, "repeated": repeated, "methods": rows}


class _Tree:
    def __init__(self, study: Study, root: Formula, budget: Budget, cache: DiagramCache) -> None:
        self.model, self.root, self.budget, self.cache = study.model, root, budget, cache
        self.values = study.probabilities()
        self.circuit, self.literal = as_written(self.model, root, budget)
        self.names = list(self.circuit.primary)
        self.p = value_array(self.names, self.values)
        counts = occurrences(self.circuit, self.literal)
        self.repeated = [i for i, n in enumerate(self.circuit.primary.values()) if counts[n] > 1]

    def ignore_repeats(self) -> Estimate:
        return self._conditioned([[]])[0], ""

    def rank_repeats(self, count: int) -> Estimate:
        """Events rank by how far conditioning on each alone moves the figure."""
        (plain,) = self._conditioned([[]])
        shift = {}
        for start in range(0, len(self.repeated), _RANKED_AT_ONCE):
            batch = self.repeated[start : start + _RANKED_AT_ONCE]
            for i, figure in zip(batch, self._conditioned([[i] for i in batch]), strict=True):
                shift[i] = abs(figure - plain)
        self.repeated.sort(key=lambda i: -shift[i])
        chosen = self.repeated[:count]
        note = f"Conditioned on {len(chosen)} of {len(self.repeated):,} repeated events."
        return self._conditioned([chosen])[0], note

    def _conditioned(self, choices: list[list[int]]) -> list[float]:
        """For each choice of events, all of one size: the sum over their states."""
        size = len(choices[0])
        states = np.arange(2**size)[:, None] >> np.arange(size) & 1
        cases = np.tile(self.p, (len(choices), len(states), 1))
        for block, chosen in zip(cases, choices, strict=True):
            block[:, chosen] = states
        rows = cases.reshape(len(choices) * len(states), len(self.p))
        figures = evaluate(self.circuit, self.literal, rows, self.budget).reshape(len(choices), -1)
        return [
            float(found @ np.where(states, self.p[chosen], 1 - self.p[chosen]).prod(axis=1))
            for found, chosen in zip(figures, choices, strict=True)
        ]

    def patterns(self) -> Estimate:
        circuit, literal = factored(self.circuit, self.literal, self.budget)
        return float(evaluate(circuit, literal, self.p[None], self.budget)[0]), ""

    def tie_sets(self) -> Estimate:
        """The top occurs when every tie set is broken. They are taken as independent."""
        if not is_coherent(self.model, self.root):
            return None, "Tie sets are not defined for logic with not or xor."
        # Tie sets are the cut sets of success, over events that say an item works.
        works = {f"\n{name}": name for name in self.names}
        fails = {name: Gate(Op.NOT, (twin,)) for twin, name in works.items()}
        dual = Model({**self.model.causes, **fails}, self.model.supply)
        values = {twin: 1 - self.values[name] for twin, name in works.items()}
        success = Gate(Op.NOT, (self.root,))
        ties = cut_sets(dual, success, values, _LISTED_TIE_SETS, self.budget, self.cache)
        note = f"{counted(ties.count, 'tie set')}; a lower bound."
        if ties.count <= _LISTED_TIE_SETS:
            members = ([self.values[works[twin]] for twin in tie.events] for tie in ties.largest)
            return math.prod(map(_any_of, members), start=1.0), note
        if ties.upper_bound > 1 - 1e-9:
            return None, f"{note} It lies below 1e-9."
        return 1 - ties.upper_bound, note

    @cached_property
    def _cuts(self) -> CutSets:
        return cut_sets(self.model, self.root, self.values, 0, self.budget, self.cache)

    def rare_event(self) -> Estimate:
        cuts = self._cuts
        if math.isinf(cuts.rare_event):
            return None, "The sum over the cut sets is too large to hold."
        return cuts.rare_event, cuts.note or f"{counted(cuts.count, 'cut set')}."

    def upper_bound(self) -> Estimate:
        return self._cuts.upper_bound, ""


def _any_of(probabilities: list[float]) -> float:
    if 1 in probabilities:
        return 1.0
    return abs(math.expm1(sum(math.log1p(-p) for p in probabilities)))
