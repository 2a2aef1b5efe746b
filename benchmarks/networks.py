"""How fast networks are read and solved: python -m benchmarks.networks"""

import time
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from typing import Any

from reliability.bdd import Budget, warm_up
from reliability.formats.databank import read_databank
from reliability.networks import read_network, to_study
from reliability.networks.analysis import analyse_network
from reliability.networks.comparison import compare_networks

EXAMPLES = files("hazop.examples") / "files"
LOOP_SECONDS = 10


def grid(n: int) -> str:
    """Perfect nodes and links of 0.9, from one corner to the other."""
    roles = {(0, 0): "role: source", (n - 1, n - 1): "role: load"}
    cells = [(row, column) for row in range(n) for column in range(n)]
    nodes = [f"  N{r}_{c}: {{{roles.get((r, c), '')}}}" for r, c in cells]
    links = [
        f"  {way}{r}_{c}: {{between: [N{r}_{c}, N{r + down}_{c + across}], fails: 0.1}}"
        for r, c in cells
        for way, down, across in (("H", 0, 1), ("V", 1, 0))
        if r + down < n and c + across < n
    ]
    return "\n".join(["kind: network", "nodes:", *nodes, "links:", *links])


def solve(text: str, as_loop: bool = False) -> str:
    network = read_network(text)
    study = to_study(network)
    if as_loop:
        study = replace(study, model=replace(study.model, shortcut=None))
    result = analyse_network(network, study, budget=Budget(LOOP_SECONDS if as_loop else 120))
    loss = result["events"][study.tops[0]]
    return f"{1 - loss['probability']:.10f}" if loss["method"] == "exact" else "bounds alone"


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Processor time, which other work on the machine disturbs least."""
    started = time.process_time()
    return work(*arguments), time.process_time() - started


def thirteen_buses() -> dict[str, Any]:
    sets = read_databank((EXAMPLES / "thirteen-bus-databank.csv").read_bytes()).sets
    designs = {}
    for form in "ring", "star":
        network = read_network((EXAMPLES / f"thirteen-bus-{form}.yaml").read_text("utf-8"))
        designs[form] = network, to_study(network, sets)
    return designs


def main() -> None:
    warm_up()
    for n in 3, 4, 5, 6, 8, 9:
        reliability, seconds = timed(solve, grid(n))
        line = f"{n} × {n} grid: {reliability} in {seconds:.3f} s"
        if n <= 6:
            line += "; as a loop of equations {} in {:.3f} s".format(*timed(solve, grid(n), True))
        print(line)
    designs, seconds = timed(thirteen_buses)
    print(f"13 buses: both forms read in {seconds:.3f} s")
    for form, (network, study) in designs.items():
        _, seconds = timed(analyse_network, network, study)
        print(
            f"13 buses, {form}: {len(study.values)} primary events, 26 figures in {seconds:.3f} s"
        )
    result, seconds = timed(compare_networks, designs)
    changes = sum(len(sweep["changes"]) for sweep in result["sweeps"])
    print(f"13 buses: {len(result['sweeps'])} sweeps and {changes} crossings in {seconds:.3f} s")


if __name__ == "__main__":
    main()
