"""Queueing the analyses that an example's pages open with. No result is stored in the source."""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.db import transaction

from hazop.accounts.models import User
from hazop.analyses.decisions.choices import events_of, sweep_choices
from hazop.analyses.decisions.subjects import networks, subject_of
from hazop.equations.compute import main_event, read, read_for
from hazop.jobs import services as jobs
from hazop.jobs.registry import ANALYSES, PROBABILITY, gather
from hazop.records.serializers import Data, checked
from hazop.records.writes import lock
from hazop.studies.models import Study
from hazop.systems import notations
from hazop.systems.compute import offered

Run = tuple[str, Data]  # an analysis and its options

UNDER_A_TREE = ("cut-sets", "importance", "curve", "uncertainty", "classic")
# A frequency needs rates, and logic without NOT. The other examples' events have none.
WITH_FREQUENCY = {"Trip fails"}
# By model: runs of a few seconds each. Their pages say how many histories they rest on.
SIMULATIONS: dict[str, dict[str, Data]] = {
    "Tank": {
        "simulation": {"histories": 100_000},
        "history": {"history": 15},  # it overheats; in the first, nothing moves
        "simulation-sweep": {"constant": "heat", "low": 12, "high": 36, "histories": 5000},
        "fixed-step": {"histories": 1000, "fixed_step": 0.1},
    },
    "Steam generator": {
        "simulation": {"histories": 300},
        "history": {},
        "simulation-sweep": {
            "constant": "start_failure",
            "low": 0.01,
            "high": 0.3,
            "points": 3,
            "histories": 60,
        },
        "fixed-step": {"histories": 40, "fixed_step": 0.1},
    },
}


@transaction.atomic
def queue_results(author: User, studies: Iterable[Study]) -> None:
    """Once for each study. An analysis that someone has already run there is left as theirs."""
    later: list[tuple[Study, str, Data, Data]] = []
    for study in studies:
        asked = study.jobs.exclude(analysis=PROBABILITY)
        if not asked.filter(user=author).exists():
            lock(study)
            inputs, run = gather(study), set(asked.values_list("analysis", flat=True))
            wanted = (*_of_logic(inputs), *_of_simulations(inputs))
            later += [(study, name, options, inputs) for name, options in wanted if name not in run]
    # Simulations take longest, so they come last.
    for study, name, options, inputs in sorted(later, key=lambda job: "model" in job[2]):
        options = checked(ANALYSES[name].options, options, workspace=study)
        jobs.start(author, study, name, options, inputs=inputs)


def _of_logic(inputs: Data) -> Iterator[Run]:
    study = read(inputs)
    main = main_event(inputs, study)
    named = [main, *map(study.find, inputs["targets"])]
    for model in inputs.get("models", ()):
        if notations.find(model["kind"]).has_tree and (own := offered(inputs, model)):
            named += own.tops[:1]
    for event in dict.fromkeys(filter(None, named)):
        if event not in study.blocked:
            yield from ((name, {"event": event, "seed": 1}) for name in UNDER_A_TREE)
        if event in WITH_FREQUENCY:
            yield "frequency", {"event": event}
    if study.common_cause:
        yield "common-cause", {}
    for case in inputs["cases"]:
        yield "compare-cases", {"case": case["id"], "seed": 1}
    keys = [model["id"] for model in networks(inputs)]
    if len(keys) > 1:
        yield "compare-networks", {"networks": ",".join(keys[:2])}
    yield from _sweeps(inputs, main)
    for key in ("", *keys):
        yield from _diagnoses(inputs, key, main)


def _sweeps(inputs: Data, main: str | None) -> Iterator[Run]:
    choices = sweep_choices(inputs)
    if not (event := _first(choices["events"], main)) or not choices["sets"]:
        return
    study = read_for(event, inputs)
    uses = Counter(study.sets[name] for name in study.model.below([event]) if name in study.sets)
    sets = [name for name, _ in uses.most_common()] or choices["sets"]
    yield "tornado", {"event": event, "factor": 10, "own_values": True}
    cases = [case["id"] for case in choices["cases"][:4]]
    yield "sweep", {"set": sets[0], "events": [event], "cases": cases}
    if len(sets) > 1:
        yield "heat-map", {"event": event, "across": sets[0], "up": sets[1]}


def _diagnoses(inputs: Data, network: str, main: str | None) -> Iterator[Run]:
    if event := _first(events_of(inputs, subject_of(inputs, network)), main):
        yield "diagnosis", {"network": network, "failed": [event]}
        yield "factor-graph", {"network": network, "event": event}


def _first(events: list[Data], main: str | None) -> str | None:
    names = [event["name"] for event in events if not event["primary"]]
    return main if main in names else next(iter(names), None)


def _of_simulations(inputs: Data) -> Iterator[Run]:
    for model in inputs.get("models", ()):
        if model["kind"] == "dynamic":
            for name, options in SIMULATIONS.get(model["name"], {}).items():
                yield name, options | {"model": model["id"]}
