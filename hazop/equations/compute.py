"""From a job's frozen inputs to the library's study, and on to figures. No Django here."""

import time
from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from reliability.formats.codes import DEFAULT_CODES, describe
from reliability.formats.equations import read_equations
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study

if TYPE_CHECKING:
    from hazop.jobs.child import Bench

Data = dict[str, Any]

FILE = "equations"
DRIVERS = 8


def read(inputs: Data, mission_hours: float | None = None) -> Study:
    sets = [GenericSet(**row | {"events": tuple(row["events"])}) for row in inputs.get("sets", [])]
    claims = [(pattern, name) for pattern, name in inputs.get("claims", [])]
    return read_equations([(FILE, "\n".join(inputs["equations"]))], sets, claims, mission_hours)


def words_for(inputs: Data, study: Study) -> Callable[[str], str]:
    codes = DEFAULT_CODES | {(table, code): words for table, code, words in inputs["codes"]}
    return lambda name: study.labels.get(name) or describe(name, codes)


def probability(inputs: Data, options: Data, bench: "Bench") -> Data:
    """What `guideword analyse --json` gives, and what the pages need beside it."""
    # The web server imports this module too, and has no need of the compiled kernels.
    from reliability.analysis.summary import summarise

    started = time.perf_counter()
    study = read(inputs, options.get("mission_time"))
    result = summarise(
        study,
        top=options.get("top"),
        cut_sets=options.get("cut_sets", 0),
        importance=options.get("importance", False),
        parts="top" not in options,
        drivers=DRIVERS,
        watched=inputs.get("targets", ()),
        budget=bench.budget,
        cache=bench.cache,
    )
    for problem in result["problems"]:
        if problem["file"] == FILE and problem["line"] <= len(inputs["keys"]):
            problem["equation"] = inputs["keys"][problem["line"] - 1]
    for key, function in bench.extras.items():
        if inputs.get(key) and "top" not in options:
            result[key] = resolve_name(function)(study, inputs, bench)
    words = words_for(inputs, study)
    return result | {
        "words": {
            name: text for name in (*study.events, *study.sequences) if (text := words(name))
        },
        "databanks": inputs.get("databanks", []),
        "seconds": time.perf_counter() - started,
    }
