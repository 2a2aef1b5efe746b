"""Brute-force answers and random models. Nothing here shares code with the engine."""

import itertools
import math

from reliability.logic.model import Gate, Model, Op


def holds(formula, state):
    if isinstance(formula, str):
        return state[formula]
    count = sum(holds(part, state) for part in formula.inputs)
    return {
        Op.AND: count == len(formula.inputs),
        Op.OR: count > 0,
        Op.ATLEAST: count >= formula.k,
        Op.NOT: count == 0,
        Op.XOR: count % 2 == 1,
    }[formula.op]


def mentioned(formula):
    return {formula} if isinstance(formula, str) else set().union(*map(mentioned, formula.inputs))


def settler(model):
    """A function from the states of the primary events to the states of all events."""
    reach = {name: mentioned(formula) for name, formula in model.causes.items()}
    for via in reach:
        for name in reach:
            if via in reach[name]:
                reach[name] |= reach[via]
    loops = [
        {name} | {other for other in reach[name] if name in reach.get(other, ())}
        for name in sorted(reach, key=lambda name: len(reach[name] | {name}))
    ]

    def settle(primary):
        state = dict(primary)
        for loop in loops:
            state |= dict.fromkeys(loop, bool(loop & model.supply))
            while True:
                following = {name: holds(model.causes[name], state) for name in loop}
                if following.items() <= state.items():
                    break
                state |= following
        return state

    return settle


def states(model, values):
    """Every combination of the primary events, as its probability and the state of all events."""
    settle = settler(model)
    for bits in itertools.product([False, True], repeat=len(values)):
        primary = dict(zip(values, bits, strict=True))
        weight = math.prod(p if primary[name] else 1 - p for name, p in values.items())
        yield weight, settle(primary)


def enumerate_probabilities(model, values):
    totals = dict.fromkeys([*model.causes, *values], 0.0)
    for weight, state in states(model, values):
        for name in totals:
            totals[name] += weight * state[name]
    return totals


def random_model(rng, *, primary=6, gates=6, loops=False, negation=False):
    """A model and its values. With loops, only primary events are negated."""
    values = {f"P{i}": round(rng.uniform(0.01, 0.9), 3) for i in range(primary)}
    names = [f"G{i}" for i in range(gates)]

    def formula(pool, depth):
        if depth == 0 or rng.random() < 0.25:
            return rng.choice(pool)
        op = rng.choice([Op.AND, Op.OR, Op.AND, Op.OR, Op.ATLEAST] + [Op.NOT, Op.XOR] * negation)
        if loops and op in (Op.NOT, Op.XOR):
            pool = list(values)
        count = 1 if op is Op.NOT else rng.randint(2, 4)
        inputs = tuple(formula(pool, depth - 1) for _ in range(count))
        return Gate(op, inputs, rng.randint(1, count) if op is Op.ATLEAST else 0)

    causes = {
        name: formula([*values, *(names if loops else names[:i])], 2)
        for i, name in enumerate(names)
    }
    supply = frozenset(name for name in names if loops and rng.random() < 0.12)
    return Model(causes, supply), values
