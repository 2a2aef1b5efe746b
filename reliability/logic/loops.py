"""Turn a model into a circuit, solving each loop as a fixed point.

A cause loop is the least fixed point and a supply loop the greatest. For a formula f that only
rises with x, the least solution of x = f(x) is f(false) and the greatest is f(true).
"""

from collections import ChainMap
from collections.abc import Sequence

from reliability import limits
from reliability.errors import InputError, Problem, TooLargeError
from reliability.logic.circuit import ALWAYS, NEVER, Circuit
from reliability.logic.model import Formula, Gate, Model, Op, names_in, walk


def to_circuit(model: Model, roots: Sequence[Formula]) -> tuple[Circuit, list[int]]:
    """The circuit below some events or gates, and the literal of each.

    Solving a loop leaves unused nodes behind, so walk the circuit from the literals.
    """
    circuit = Circuit()
    literals: dict[str, int] = {}
    needed = set(model.below(name for root in roots for name in names_in(root)))
    for group in model.groups:
        if group[0] not in needed:
            continue
        if model.is_loop(group):
            literals.update(_solve(circuit, model, group, literals))
        else:
            literals[group[0]] = circuit.formula(model.causes[group[0]], literals)
    return circuit, [circuit.formula(root, literals) for root in roots]


def negated_member(model: Model, loop: list[str]) -> str | None:
    """An event whose equation takes the loop through NOT or XOR, if there is one."""
    members = set(loop)
    for name in loop:
        for part in walk(model.causes[name]):
            negates = isinstance(part, Gate) and part.op in (Op.NOT, Op.XOR)
            if negates and not members.isdisjoint(names_in(part)):
                return name
    return None


def _solve(
    circuit: Circuit, model: Model, loop: list[str], outside: dict[str, int]
) -> dict[str, int]:
    if name := negated_member(model, loop):
        raise InputError(Problem("loop", f"The loop through {name} passes through NOT or XOR."))
    start = NEVER if model.supply.isdisjoint(loop) else ALWAYS
    order = {name: i for i, name in enumerate(loop)}
    fed_back = {
        cause
        for name in loop
        for cause in model.inputs[name]
        if order.get(cause, -1) >= order[name]
    }
    # Each sweep but the last settles at least one event that is read before it is written.
    sweeps = len(fed_back) + 1
    cost = sweeps * sum(len(model.inputs[name]) for name in loop)
    budget = min(cost, limits.LOOP_GATES)
    if sweeps > 2 and (solved := _eliminate(circuit, model, loop, outside, start, budget)):
        return solved
    if cost > limits.LOOP_GATES:
        raise TooLargeError(
            f"The loop through {loop[-1]} ties {len(loop):,} events too closely to be solved."
        )
    current = dict.fromkeys(loop, start)
    literals = ChainMap(current, outside)
    for _ in range(sweeps):
        for name in loop:
            current[name] = circuit.formula(model.causes[name], literals)
    return current


def _eliminate(
    circuit: Circuit,
    model: Model,
    loop: list[str],
    outside: dict[str, int],
    start: int,
    budget: int,
) -> dict[str, int] | None:
    """Gaussian elimination: near linear on chains and rings, but it gives up on dense meshes."""
    # Every second event first, then every fourth, and so on: the formulas stay shallow.
    loop = [loop[i - 1] for i in sorted(range(1, len(loop) + 1), key=lambda i: i & -i)]
    unknown = {name: circuit.variable() for name in loop}
    first = len(circuit.nodes)
    # For each node, a bit for every unknown that it rests on.
    rests_on = {literal >> 1: 1 << i for i, literal in enumerate(unknown.values())}
    spent = 0

    def substitute(literal: int, mask: int, values: dict[int, int]) -> int:
        nonlocal first, spent
        for number in range(first, len(circuit.nodes)):
            bits = 0
            for child in (circuit.nodes[number] or (0, 0, ()))[2]:
                bits |= rests_on.get(child >> 1, 0)
            rests_on[number] = bits
        first = len(circuit.nodes)
        stack = [literal >> 1]
        while stack:
            number = stack.pop()
            node = circuit.nodes[number]
            if node is None or number in values or not rests_on.get(number, 0) & mask:
                continue
            op, k, inputs = node
            waiting = [
                child >> 1
                for child in inputs
                if child >> 1 not in values and rests_on.get(child >> 1, 0) & mask
            ]
            if waiting:
                stack += [number, *waiting]
            else:
                spent += len(inputs)
                values[number] = circuit.gate(op, [values.get(c >> 1, c) for c in inputs], k)
        return values.get(literal >> 1, literal)

    # Forwards: each event in terms of later ones alone.
    literals = ChainMap(unknown, outside)
    reduced: list[int] = []
    nodes = [literal >> 1 for literal in unknown.values()]
    for i, name in enumerate(loop):
        literal = substitute(circuit.formula(model.causes[name], literals), 0, {})
        while earlier := rests_on.get(literal >> 1, 0) & ((1 << i) - 1):
            j = (earlier & -earlier).bit_length() - 1
            literal = substitute(substitute(literal, 1 << j, {nodes[j]: reduced[j]}), 0, {})
            if spent > budget:
                return None
        reduced.append(substitute(literal, 1 << i, {nodes[i]: start}))
    # Backwards: the last event is known, and so each before it.
    values: dict[int, int] = {}
    for i in reversed(range(len(loop))):
        values[nodes[i]] = substitute(reduced[i], -1, values)
    return {name: values[node] for name, node in zip(loop, nodes, strict=True)}
