"""How flow models scale: python -m benchmarks.mfm"""

import random
import statistics

from benchmarks.networks import timed
from reliability.bdd import warm_up
from reliability.mfm import read_flow_model, to_study
from reliability.mfm.alarms import Alarm, analyse_alarms
from reliability.mfm.monitor import Monitor
from reliability.mfm.propagation import own_failures, propagate

TYPES = ["source", *["transport", "balance"] * 3, "transport", "sink"]
CHANGES = 100


def plant(goals: int) -> str:
    """Each goal has two trains of nine functions. Both rest on the goals below, in a tree."""
    lines = ["kind: mfm", "networks:"]
    for goal in range(goals):
        below = [f"G{n}" for n in range(3 * goal + 1, min(3 * goal + 4, goals))]
        for train in f"A{goal}", f"B{goal}":
            lines += [f"  {train}:", "    functions:"]
            for i, kind in enumerate(TYPES):
                conditions = f", conditions: [{', '.join(below)}]" * (i == 1)
                lines.append(f"      {train}_{i}: {{type: {kind}, reliability: 0.999{conditions}}}")
            names = ", ".join(f"{train}_{i}" for i in range(len(TYPES)))
            lines.append(f"    connections: [[{names}]]")
    return "\n".join(
        [*lines, "goals:", *(f"  G{n}: {{networks: [A{n}, B{n}]}}" for n in range(goals))]
    )


def propagation() -> None:
    print(
        "| Objects | Reading, ms | Propagation, ms | µs an object |\n| ---: | ---: | ---: | ---: |"
    )
    for size in 1_000, 5_000, 10_000, 50_000:
        model, reading = timed(read_flow_model, plant(-(-size // (2 * len(TYPES) + 3))))
        own, count = own_failures(model, to_study(model)), len(model.items)
        best = min(timed(propagate, model, own)[1] for _ in range(7))
        print(f"| {count:,} | {1e3 * reading:,.0f} | {1e3 * best:.1f} | {1e6 * best / count:.2f} |")


def changes() -> None:
    model = read_flow_model(plant(-(-10_000 // (2 * len(TYPES)))))
    functions = [name for name, item in model.items.items() if item.can_fail]
    measured = set(functions)
    monitor, compiling = timed(Monitor, model)

    def change(down: list[str]) -> None:
        since = {Alarm(name, "failed"): float(i) for i, name in enumerate(down)}
        monitor.losses(analyse_alarms(model, since, measured).down, model.goals)

    draw = random.Random(1)
    times = [timed(change, draw.sample(functions, 10))[1] for _ in range(CHANGES)]
    print(
        f"\n{len(functions):,} functions, {len(model.goals)} goals, {monitor.method}: compiled in "
        f"{compiling:.1f} s. A change takes {1e3 * statistics.median(times):.1f} ms "
        f"(median of {CHANGES}), and {1e3 * max(times):.1f} ms at most."
    )


if __name__ == "__main__":
    warm_up()
    changes()
    propagation()
