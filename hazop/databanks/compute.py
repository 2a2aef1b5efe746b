"""The job that tries a change of sets on the studies that use them. No Django here."""

from typing import TYPE_CHECKING

from hazop.equations.compute import Data, read, words_for
from reliability.analysis.summary import summarise
from reliability.bdd import Budget
from reliability.errors import ReliabilityError
from reliability.logic.study import Study

if TYPE_CHECKING:
    from hazop.jobs.child import Bench


def impact(inputs: Data, options: Data, bench: "Bench") -> Data:
    """A study without an `id` is one that the keeper may not see. It is counted, and no more."""
    studies, unseen, total = [], 0, len(inputs["studies"])
    for done, entry in enumerate(inputs["studies"]):
        bench.budget.report(done / total)
        before = read(entry["inputs"])
        if "id" not in entry:
            unseen += bool(_members(before, entry["sets"]))
        elif found := _effect(entry, before, bench, bench.budget.remaining() / (total - done)):
            studies.append(found)
    return {"studies": studies, "unseen": unseen}


def _effect(entry: Data, before: Study, bench: "Bench", seconds: float) -> Data | None:
    after = read(_changed(entry["inputs"], entry["change"])) if "change" in entry else before
    moved = {
        name
        for name in (*before.values, *after.values)
        if before.values.get(name) != after.values.get(name)
    }
    members = _members(before, entry["sets"])
    if not members and not moved:
        return None
    found = {
        "id": entry["id"],
        "pinned": entry["pinned"],
        "events": len((members | moved) - before.derived - after.derived),
        "overridden": sorted(set(entry["overridden"]) & set(before.generic_sets)),
        "moves": bool(moved),
        "lose_value": len(before.values.keys() - after.values.keys() - before.derived),
    }
    if moved:
        try:
            for side, study in (("before", before), ("after", after)):
                # Each has its share of the time, so that one large study does not starve the rest.
                budget = Budget(seconds / 2, bench.budget.memory_bytes)
                found[side] = _tops(entry, study, budget, bench)
        except ReliabilityError as error:
            found.pop("before", None)
            found["error"] = str(error)
    return found


def _members(study: Study, sets: list[str]) -> set[str]:
    wanted = set(sets)
    grouped = (g.members for g in study.common_cause.values() if g.generic_set in wanted)
    return {name for name, own in study.sets.items() if own in wanted}.union(*grouped)


def _changed(inputs: Data, change: Data) -> Data:
    dropped = set(change["drop"])
    kept = [row for row in inputs["sets"] if row["name"] not in dropped]
    return inputs | {"sets": kept + change["add"], "claims": change["claims"]}


def _tops(entry: Data, study: Study, budget: Budget, bench: "Bench") -> Data:
    """The tops, the sequences of event trees, and every event that has a target."""
    result = summarise(study, budget=budget, cache=bench.cache)
    figures, words = result["events"] | result["sequences"], words_for(entry["inputs"], study)
    targets = {name: row for row in entry["targets"] if (name := study.find(row["event"]))}
    tops = list(dict.fromkeys([*targets, *result["tops"], *study.sequences]))
    return {
        "tops": tops,
        "events": {name: figures[name] for name in tops if name in figures},
        "words": {name: targets.get(name, {}).get("title") or words(name) for name in tops},
        "targets": {name: row["probability"] for name, row in targets.items()},
    }
