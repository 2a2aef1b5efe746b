"""The sets that a study has from its databanks, and the inputs that they give its jobs."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, count

from hazop.databanks.models import Assignment, Databank, Link, Override, StoredSet
from hazop.databanks.sets import FIELDS, NUMBERS, SETS
from hazop.records.history import records_at
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from reliability.logic.names import name_key


@dataclass
class Linked:
    """A databank as a study has it: `sets` are its records at `version`."""

    link: Link
    databank: Databank
    version: int
    sets: list[Data]


def linked(study: Workspace) -> list[Linked]:
    links = list(Link.objects.filter(workspace=study.pk).select_related("databank"))
    latest: dict[int, list[Data]] = {
        link.databank_id: [] for link in links if link.pinned in (None, link.databank.revised)
    }
    # Plain rows: every edit of a study reads them, and a serializer is ten times slower.
    rows = StoredSet.objects.filter(workspace__in=latest)
    for row in rows.values("workspace", "key", "version", *FIELDS):
        latest[row.pop("workspace")].append({"id": str(row.pop("key")), **row})
    found = []
    for link in links:
        version = link.databank.revised if link.pinned is None else link.pinned
        sets = latest.get(link.databank_id)
        if sets is None:
            sets = records_at(SETS, link.databank, version)
        in_order = sorted(sets, key=lambda row: row["name"].casefold())
        found.append(Linked(link, link.databank, version, in_order))
    return found


@dataclass
class Held:
    """One set in a study. `values` are what its jobs read: named uniquely, and overridden."""

    databank: Databank
    record: Data
    override: Override | None
    values: Data


@dataclass
class FailureData:
    banks: list[Linked]
    assignments: list[Assignment]
    overrides: list[Override]

    @classmethod
    def of(cls, study: Workspace) -> "FailureData":
        return cls(
            linked(study),
            list(Assignment.objects.filter(workspace=study.pk)),
            list(Override.objects.filter(workspace=study.pk)),
        )

    def held(self) -> list[Held]:
        overrides = {str(override.set): override for override in self.overrides}
        taken: set[str] = set()
        found = []
        for bank in self.banks:
            for record in bank.sets:
                values = {field: record[field] for field in FIELDS}
                values["name"] = _unique(record["name"], bank.databank.name, taken)
                if override := overrides.get(record["id"]):
                    values |= {field: getattr(override, field) for field in NUMBERS}
                    values["source"] = f"Overridden in this study: {override.reason}"
                found.append(Held(bank.databank, record, override, values))
        return found

    def inputs(self) -> Data:
        held = self.held()
        names = {key: one.values["name"] for key, one in by_key(held).items()}
        taken = {name_key(one.values["name"]) for one in held}
        claims = []
        for assignment in self.assignments:
            # A set that has gone keeps its claim, so that no other value steps in unseen.
            if (key := str(assignment.set)) not in names:
                names[key] = _unique(assignment.set_name or "unknown", "gone", taken)
            claims.append([assignment.event, names[key]])
        return {
            "sets": [one.values for one in held],
            "claims": claims,
            "databanks": [
                {
                    "id": bank.databank.pk,
                    "name": bank.databank.name,
                    "version": bank.version,
                    "pinned": bank.link.pinned is not None,
                }
                for bank in self.banks
            ],
        }


def by_key(held: Iterable[Held]) -> dict[str, Held]:
    """A copy of a databank has its keys. The one that was linked first then has the claims."""
    found: dict[str, Held] = {}
    for one in held:
        found.setdefault(one.record["id"], one)
    return found


def _unique(name: str, mark: str, taken: set[str]) -> str:
    tries = chain([name, f"{name} ({mark})"], (f"{name} ({mark} {n})" for n in count(2)))
    free = next(text for text in tries if name_key(text) not in taken)
    taken.add(name_key(free))
    return free
