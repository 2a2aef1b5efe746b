"""How fast fuzzy fault trees are read and solved: python -m benchmarks.fuzzy"""

import random
from functools import partial

import numpy as np

from benchmarks.networks import timed
from reliability.bdd import warm_up
from reliability.fuzzy import possibility_cuts, probability_cuts, read_fuzzy
from reliability.fuzzy.analysis import contributions

LEVELS = np.arange(1, 101) / 100


def model(count: int) -> str:
    """Gates of three inputs over some primary events, a tenth of which depend on another."""
    draw = random.Random(0)
    names, lines = [f"E{i}" for i in range(count)], ["kind: fuzzy", "equations: |"]
    for first in range(0, 3 * (count // 2), 3):
        names.append(f"G{first}")
        lines.append(f"  G{first} = {draw.choice('++*').join(names[:-1][first : first + 3])}")
    lines.append("events:")
    for name in names[:count]:
        mean = 10 ** -draw.uniform(1.5, 4)
        lines.append(f"  {name}: {{low: {mean / 3:.2e}, mean: {mean:.2e}, high: {mean * 4:.2e}}}")
    lines.append("dependencies:")
    for i in range(0, count, 10):
        kind = draw.choice(["direct", "sequence", "accelerates, level: 0.6"])
        lines.append(f"  - {{cause: E{i}, effect: E{i + 5}, type: {kind}}}")
    return "\n".join(lines)


def main() -> None:
    warm_up()
    print("Primary events, then ms to read, for possibility, contributions and fuzzy probability")
    for count in 1000, 10_000:
        tree, reading = timed(read_fuzzy, model(count))
        (top,) = tree.logic.tops
        works = (
            partial(possibility_cuts, tree, LEVELS),
            partial(contributions, tree, top),
            partial(probability_cuts, tree, top, LEVELS),
        )
        seconds = reading, *(timed(work)[1] for work in works)
        print(f"{count:,}", *(f"{1000 * each:,.0f}" for each in seconds), sep=" | ")


if __name__ == "__main__":
    main()
