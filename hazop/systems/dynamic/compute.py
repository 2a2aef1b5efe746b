"""A simulation as chunks of histories. A sweep is several runs with one seed. No Django here."""

import math
import time
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from hazop.equations.compute import Data, job, sets_of
from hazop.jobs.plans import Plan
from hazop.systems.compute import row_of
from reliability.errors import ReliabilityError
from reliability.logic.sets import GenericSet
from simulation import DynamicModel, read_model
from simulation.results import short_of, summarise
from simulation.tally import Tally

if TYPE_CHECKING:
    from hazop.jobs.child import Bench

# The first chunk runs alone: it compiles the model for all, and shows how long a history takes.
FIRST_CHUNK, GROWTH, CHUNK_SECONDS = 20, 50, 1.0


def chunk(inputs: Data, options: Data, bench: "Bench") -> Data:
    # The web server and the workers import this module too, and have no need of the kernel.
    from simulation.simulator import Simulator

    part = options["chunk"]
    model = _model(inputs, options, _values(options)[part["run"]])
    simulator, started = Simulator(model, options.get("fixed_step", 0.0)), time.perf_counter()
    tally = simulator.tally(options["seed"], part["first"], part["count"])
    if "constant" in options:
        tally.examples = [[] for _ in tally.examples]
    return part | {"tally": tally.as_json(), "seconds": time.perf_counter() - started}


@job
def replay(inputs: Data, options: Data, bench: "Bench") -> Data:
    from simulation.simulator import Simulator

    return Simulator(_model(inputs, options)).replay(options["seed"], options["history"])


def steer(inputs: Data, options: Data, notes: Data | None, finished: list[Data], room: int) -> Plan:
    values, most, model = _values(options), options["histories"], _model(inputs, options)
    precision = options["precision"] / 100 if "precision" in options else None
    empty = Tally.empty(len(model.top_events)).as_json()
    fresh: list[Data] = [{"tally": empty, "issued": 0, "goal": 0} for _ in values]
    runs: list[Data] = notes["runs"] if notes else fresh
    tallies = [Tally.from_json(run["tally"]) for run in runs]
    for each in finished:
        tallies[each["run"]] += Tally.from_json(each["tally"])
        paced = each["count"] * CHUNK_SECONDS / max(each["seconds"], 1e-6)
        runs[each["run"]]["size"] = math.ceil(min(GROWTH * each["count"], paced))
    chunks: list[Data] = []
    for index, (run, tally) in enumerate(zip(runs, tallies, strict=True)):
        run["tally"] = tally.as_json()
        if tally.histories == run["goal"]:
            run["goal"] = tally.goal(most, precision)
        while run["issued"] < run["goal"] and len(chunks) < room:
            if run["issued"] and "size" not in run:
                break
            count = min(run.get("size", FIRST_CHUNK), run["goal"] - run["issued"])
            chunks.append({"run": index, "first": run["issued"] + 1, "count": count})
            run["issued"] += count
    shares = [
        max(tally.histories / most, min(0.99, ((precision or 0) / tally.precision()) ** 2))
        for tally in tallies
        if tally.histories
    ]
    result = _result(model, options, tallies, precision) if shares else None
    result = result and result | {"databanks": inputs.get("databanks", [])}
    return Plan({"runs": runs}, chunks, result, sum(shares) / len(runs))


def _result(
    model: DynamicModel, options: Data, tallies: list[Tally], precision: float | None
) -> Data:
    seed, (tally, *_) = options["seed"], tallies
    if "constant" in options:
        points = [
            {"value": value, "histories": each.histories, "top_events": _ends(model, each, seed)}
            for value, each in zip(_values(options), tallies, strict=True)
            if each.histories
        ]
        swept = {"constant": options["constant"], "now": model.constants.get(options["constant"])}
        return swept | {"points": points, "seed": seed}
    result = summarise(model, tally, seed)
    if tally.histories == options["histories"]:
        result["warnings"] += short_of(tally, precision)
    # All that a study needs of a run, apart so that it can be fetched without the curves.
    brief = {"fingerprint": model.fingerprint, "histories": tally.histories, "seed": seed}
    brief["top_events"] = _ends(model, tally, seed)
    return result | {"fixed_step": options.get("fixed_step"), "brief": brief}


def _ends(model: DynamicModel, tally: Tally, seed: int) -> Data:
    tops = summarise(model, tally, seed)["top_events"]
    kept = ("probability", "method", "interval", "count")
    return {name: {key: top[key] for key in kept} for name, top in tops.items()}


def _values(options: Data) -> list[float | None]:
    """The swept constant's value in each run, spaced by ratio where they span a decade or more."""
    if "constant" not in options:
        return [None]
    low, high = options["low"], options["high"]
    spaced = np.geomspace if 0 < 10 * low <= high else np.linspace
    return spaced(low, high, options["points"]).tolist()


def _model(inputs: Data, options: Data, value: float | None = None) -> DynamicModel:
    row = row_of(inputs, options["model"])
    if row["kind"] != "dynamic":
        raise ReliabilityError(f"{row['name']} is not a dynamic model.")
    changes = () if value is None else ((options["constant"], value),)
    return _read(row["text"], row["name"], tuple(sets_of(inputs)), changes)


@lru_cache(maxsize=32)
def _read(
    text: str, name: str, sets: tuple[GenericSet, ...], changes: tuple[tuple[str, float], ...]
) -> DynamicModel:
    return read_model(text, name, sets, changes=dict(changes))
