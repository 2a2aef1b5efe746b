"""Read and solve generated studies: the largest size in Jones and Lihou, and a long chain.

python benchmarks/equations.py
"""

import random
import statistics
import time
from collections import Counter
from functools import partial

from reliability.analysis.summary import summarise
from reliability.bdd import warm_up
from reliability.formats.equations import read_equations

EQUATIONS, PRIMARY, REPEATED = 150, 175, 148


def paper_sized(seed: int, reach: int) -> str:
    """One top event. A repeated event comes back within `reach` equations of its first use."""
    rng = random.Random(seed)
    inputs: list[list[str]] = [[] for _ in range(EQUATIONS)]
    for i in range(1, EQUATIONS):
        inputs[rng.randrange(max(0, i - 8), i)].append(f"N{i}(11)")
    for j in range(PRIMARY):
        home = j % EQUATIONS
        inputs[home].append(f"V{j}(0)")
        if j < REPEATED:
            near = range(max(0, home - reach), min(EQUATIONS, home + reach + 1))
            inputs[rng.choice([i for i in near if i != home])].append(f"V{j}(0)")
    lines = []
    for i, names in enumerate(inputs):
        rng.shuffle(names)
        rest = "".join(f" {rng.choice('++*')} {name}" for name in names[1:])
        lines.append(f"N{i}(11) = {names[0]}{rest}")
    lines += [f"V{j}(0) = {10 ** rng.uniform(-3, -1):.3g}" for j in range(PRIMARY)]
    text = "\n".join(lines)
    model = read_equations([("", text)]).model
    uses = Counter(name for names in model.inputs.values() for name in names)
    assert (len(model.causes), len(model.primary)) == (EQUATIONS, PRIMARY)
    assert sum(uses[name] > 1 for name in model.primary) == REPEATED
    return text


def chain(length: int) -> str:
    lines = [f"N{i}(11) = N{i + 1}(11) + V{i}(0)\nV{i}(0) = 1e-6" for i in range(length)]
    return "\n".join([*lines, f"N{length}(11) = 1e-6"])


def measure(text: str) -> tuple[float, float]:
    """The processor milliseconds of reading alone, and of reading and solving every event."""
    start = time.process_time()
    study = read_equations([("study.eq", text)])
    read = time.process_time()
    result = summarise(study)
    end = time.process_time()
    assert not result["problems"]
    assert all(entry["method"] == "exact" for entry in result["events"].values())
    return 1000 * (read - start), 1000 * (end - start)


def best_of_three(text: str) -> tuple[float, float]:
    """A run of over a second is not repeated."""
    first = measure(text)
    return first if first[1] > 1000 else min(first, measure(text), measure(text), key=max)


def main() -> None:
    warm_up()
    cases = {
        "Paper's size, repeats within 15 equations": map(partial(paper_sized, reach=15), range(10)),
        "Paper's size, repeats anywhere": map(partial(paper_sized, reach=EQUATIONS), range(10)),
        "Chain of 20,000 equations": [chain(20_000)],
    }
    print("| Study | Read, ms | Read and solve, ms | Slowest, ms |\n| --- | ---: | ---: | ---: |")
    for title, texts in cases.items():
        best = [best_of_three(text) for text in texts]
        read, whole = zip(*best, strict=True)
        middle = f"{statistics.median(read):.1f} | {statistics.median(whole):.1f}"
        print(f"| {title} | {middle} | {max(whole):.1f} |", flush=True)


if __name__ == "__main__":
    main()
