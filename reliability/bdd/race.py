"""Build a module from several variable orders side by side, and keep the first to finish."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from reliability.bdd.budget import Budget
from reliability.bdd.builder import Builder, Built
from reliability.bdd.graph import Graph
from reliability.bdd.order import (
    by_gravity,
    by_influence,
    nearest_first,
    parents_first,
    smallest_first,
)
from reliability.bdd.program import Program, lower

Rule = Callable[[Graph], list[int]]


class _Runner(NamedTuple):
    rule: Rule
    sifts: bool
    handicap: float  # its work counts this many times


_FIELD = (
    _Runner(nearest_first, False, 1),
    _Runner(by_gravity, False, 1.5),
    _Runner(by_influence, False, 2),
    _Runner(by_gravity, True, 1.5),
)
# These start first. They finish a chain at once, or else are seldom any good.
_FOR_CHAINS = (_Runner(parents_first, False, 20), _Runner(smallest_first, False, 20))
_CHAIN_DEPTH = 40
_SETUP_WORK = 40  # what finding an order costs for each input of a gate
_SIFTING_START = 300_000  # Sifting pays only on diagrams larger than this.
_LONGEST_TURN = 1 << 19


def sprint(graph: Graph, budget: Budget, memory: float) -> Built | None:
    """One cheap order and a little work, which is all that most modules need."""
    rule = parents_first if _is_deep(graph) else smallest_first
    builder = Builder(lower(graph, rule(graph), budget))
    work = 2000 + _SETUP_WORK * len(builder.program.steps)
    while builder.advance(min(work, _LONGEST_TURN), memory):
        if builder.done:
            return builder.finish()
        if builder.work >= work or not budget.remaining():
            break
    return None


def race(graph: Graph, budget: Budget, memory: float) -> Built:
    """The diagram that was finished, or else the one that came furthest."""

    @cache
    def program(rule: Rule) -> Program:
        return lower(graph, rule(graph), budget)

    setup = _SETUP_WORK * sum(map(len, graph.inputs))
    field = [*_FOR_CHAINS, *_FIELD] if _is_deep(graph) else list(_FIELD)
    builders: dict[_Runner, Builder] = {}

    def cost(runner: _Runner) -> float:
        """One that has fallen behind the others gets fewer turns."""
        start = 0 if runner in _FOR_CHAINS else setup + _SIFTING_START * runner.sifts
        if runner not in builders:
            return start * runner.handicap
        own = builders[runner]
        ahead = sum(other.share > own.share for other in builders.values())
        return (start + own.work * (1 + 2 * ahead)) * runner.handicap

    while True:
        runner = min(field, key=cost)
        if runner not in builders:
            builders[runner] = Builder(program(runner.rule), runner.sifts)
        builder = builders[runner]
        room = memory - sum(other.memory for other in builders.values() if other is not builder)
        fits = builder.advance(min(max(setup // 2, builder.work // 4), _LONGEST_TURN), room)
        if builder.done:
            return builder.finish()
        if not budget.remaining() or (not fits and len(field) == 1):
            return max(builders.values(), key=lambda other: other.share).finish()
        budget.tick()
        if not fits:
            # Sifting needs little memory, so it stays to the end.
            last = min(field, key=lambda r: (r.sifts, builders[r].share if r in builders else 0))
            field.remove(last)
            builders.pop(last, None)
        del builder


def _is_deep(graph: Graph) -> bool:
    depths = [0] * (graph.leaves + 1)
    for below in graph.inputs[graph.leaves + 1 :]:
        depths.append(1 + max([depths[x >> 1] for x in below]))
    return max(depths) > _CHAIN_DEPTH
