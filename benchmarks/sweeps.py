"""Sweep every generic set of the 13-bus example, for the loss and the dip of every load.

python -m benchmarks.sweeps
"""

import time
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from typing import Any

from reliability.analysis.diagnosis import diagnose
from reliability.analysis.sweeps import Response, log_range
from reliability.bdd import DiagramCache, warm_up
from reliability.formats.databank import read_databank
from reliability.networks import loss_of, read_network, to_study

FILES = files("hazop.examples") / "files"
POINTS = 100


class CountingCache(DiagramCache):
    asked = 0

    def diagram(self, *arguments: Any) -> Any:
        self.asked += 1
        return super().diagram(*arguments)


def milliseconds(work: Callable[[], object]) -> float:
    """Processor time, the best of three."""

    def once() -> float:
        start = time.process_time()
        work()
        return 1000 * (time.process_time() - start)

    return min(once() for _ in range(3))


def row(form: str) -> str:
    sets = read_databank((FILES / "thirteen-bus-databank.csv").read_bytes()).sets
    network = read_network((FILES / f"thirteen-bus-{form.lower()}.yaml").read_text("utf-8"))
    study, cache = to_study(network, sets), CountingCache()
    response = Response(study, study.tops, cache=cache)
    ranges = {name: log_range(v / 100, v * 100, POINTS) for name, v in response.sets.items()}
    build = milliseconds(lambda: Response(study, study.tops))
    sweep = milliseconds(lambda: response.each(ranges))
    assert cache.asked == 1
    # What one point costs where the model is read and built again for each value.
    afresh = milliseconds(lambda: Response(to_study(replace(network), sets), study.tops).at({}))
    diagnosis = milliseconds(lambda: diagnose(study, {loss_of(network.loads[-1]): True}))
    sizes = len(response.diagram.variables), len(study.tops), len(ranges)
    ratio = afresh * POINTS * len(ranges) / (build + sweep)
    cells = [form, *sizes, f"{build:.0f}", f"{sweep:.0f}", f"{ratio:,.0f} ×", f"{diagnosis:.0f}"]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    warm_up()
    print(
        "| Network | Primary events | Figures a point | Sets | Build, ms | All sweeps, ms "
        "| Against rebuilding | Diagnosis, ms |\n| --- |" + " ---: |" * 7
    )
    for form in "Ring", "Star":
        print(row(form), flush=True)


if __name__ == "__main__":
    main()
