"""A study that no decision diagram holds: the product of many random sums."""

import random


def hard_study(seed=1, events=240, sums=500):
    rng = random.Random(seed)
    lines = [
        f"S{n} = " + " + ".join(f"E{e}" for e in rng.sample(range(events), 3)) for n in range(sums)
    ]
    lines += [f"E{e} = {rng.uniform(0.7, 0.9):.2f}" for e in range(events)]
    return "\n".join(["Top = " + " * ".join(f"S{n}" for n in range(sums)), *lines])
