"""Models that are too large to enumerate, and that simplification cannot take apart."""

import random

from reliability.logic.model import Gate, Model, Op


def tangle(seed, gates, negation=False, prefix=""):
    """A tree below G0 whose primary events come back at random places. Returns values too."""
    rng = random.Random(seed)
    values = {f"{prefix}P{i}": rng.uniform(0.05, 0.6) for i in range(gates // 2)}
    causes = {}
    for i in range(gates):
        inputs = [f"{prefix}G{j}" for j in (2 * i + 1, 2 * i + 2) if j < gates]
        inputs += rng.sample(list(values), 2 - len(inputs))
        if negation and rng.random() < 0.3:
            inputs[0] = Gate(Op.NOT, (inputs[0],))
        op = Op.AND if (i + 1).bit_length() % 2 else Op.OR
        if rng.random() < 0.15:
            op = Op.XOR if negation and rng.random() < 0.5 else Op.ATLEAST
            inputs.append(rng.choice(list(values)))
        causes[f"{prefix}G{i}"] = Gate(op, tuple(inputs), 2 * (op is Op.ATLEAST))
    return Model(causes), values
