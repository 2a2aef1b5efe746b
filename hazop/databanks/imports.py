"""A CSV or Excel file into a databank: first a plan, then all of it or nothing."""

from dataclasses import dataclass, field

from rest_framework.exceptions import ValidationError

from hazop.accounts.models import User
from hazop.databanks.models import Databank
from hazop.databanks.sets import FIELDS, NUMBERS, SETS, SetSerializer, as_row, differences
from hazop.records.errors import Conflict
from hazop.records.serializers import Data
from hazop.records.writes import writing
from reliability.errors import InputError, Place, Problem
from reliability.formats.databank import DatabankFile
from reliability.logic.names import name_key

NO_SOURCE = "Add a column headed source, or give one source for all such rows."


@dataclass
class Plan:
    added: list[Data] = field(default_factory=list)
    changed: list[tuple[Data, Data]] = field(default_factory=list)
    unchanged: list[Data] = field(default_factory=list)
    # The databank's sets that the file does not name.
    kept: list[Data] = field(default_factory=list)
    deleted: list[Data] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)

    def as_json(self) -> Data:
        counts: Data = {"added": self.added, "changed": self.changed, "unchanged": self.unchanged}
        counts |= {"deleted": self.deleted} if self.deleted else {}
        summary = [", ".join(f"{len(rows):,} {verb}" for verb, rows in counts.items()) + "."]
        if self.kept:
            summary.append(f"{len(self.kept):,} not in the file, and kept.")
        return {
            "summary": summary,
            "added": [_shown(None, row) for row in self.added],
            "changed": [_shown(old, new) for old, new in self.changed],
            "unchanged": [_shown(row, row) for row in self.unchanged],
            "deleted": [_shown(row, row) for row in self.deleted],
            "problems": [note.as_json() for note in self.notes],
        }


def _shown(old: Data | None, new: Data) -> Data:
    return {"name": new["name"], "fields": differences(old, new)}


def plan(
    present: list[Data], read: DatabankFile, file: str, source: str = "", replace: bool = False
) -> Plan:
    """Rows are matched to the `present` sets by name. `source` serves those that give none."""
    if not read.sets:
        raise InputError(Problem("empty", "There is no set in it.", Place(file)))
    by_name = {name_key(row["name"]): row for row in present}
    # A file that lists no events at all says nothing about them.
    lists_events = any(one.events for one in read.sets)
    checker = SetSerializer()
    checker.taken = set()
    found, problems = Plan(notes=read.notes), []
    for one, line in zip(read.sets, read.lines, strict=True):
        row, old = as_row(one), by_name.pop(name_key(one.name), None)
        if old and not lists_events:
            row["events"] = old["events"]
        if not row["source"]:
            same = old and all(old[name] == row[name] for name in NUMBERS)
            row["source"] = old["source"] if old and same else source
        try:
            row = dict(checker.run_validation(row))
        except ValidationError as error:
            problems += _problems(error, one.name, Place(file, line))
            continue
        if old is None:
            found.added.append(row)
        elif any(old[name] != row[name] for name in FIELDS):
            found.changed.append((old, old | row))
        else:
            found.unchanged.append(old)
    if problems:
        raise InputError(problems)
    (found.deleted if replace else found.kept).extend(by_name.values())
    return found


def _problems(error: ValidationError, name: str, place: Place) -> list[Problem]:
    found = []
    for column, detail in error.detail.items():
        text = detail[0] if isinstance(detail, list) else "One of them cannot be stored."
        hint = NO_SOURCE if column == "source" else ""
        found.append(Problem("value", f"“{name[:80]}”, {column}: {text}", place, hint))
    return found


def carry_out(
    user: User,
    databank: Databank,
    read: DatabankFile,
    file: str,
    *,
    source: str = "",
    replace: bool = False,
    version: int | None = None,
) -> Plan:
    """With the `version` of a preview, nothing is done that the preview did not show."""
    with writing(user, databank, note=f"Imported {file}") as edit:
        databank.refresh_from_db(fields=["revised"])
        if version not in (None, databank.revised):
            raise Conflict(None, "The databank has changed since the preview. Preview it again.")
        found = plan(SETS.data(databank), read, file, source, replace)
        edit.delete_many(SETS, found.deleted)
        for old, new in found.changed:
            edit.update(SETS, old["id"], old["version"], new)
        edit.create_many(SETS, found.added)
    return found
