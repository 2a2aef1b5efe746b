"""Giving an event another name, wherever the study names it."""

from collections.abc import Mapping

from hazop.databanks.kinds import ASSIGNMENTS
from hazop.databanks.linked import linked
from hazop.equations.renames import rename_in_records
from hazop.records.writes import Edit
from hazop.worksheets.kinds.rows import CAUSES
from hazop.worksheets.link.logic import Logic
from hazop.worksheets.link.terms import term_with_names
from hazop.worksheets.outline import only_names, stored_term
from reliability.logic.names import name_key


def rename_events(
    edit: Edit, logic: Logic, renamed: Mapping[str, str], causes: bool = True
) -> None:
    """From old names to new. The caller saves `logic`, and renames a deviation's own record."""
    names = {name_key(old): new for old, new in renamed.items()}
    logic.rename(names)
    if causes:
        _rename_in_causes(edit, names)
    rename_in_records(edit, lambda name: names.get(name_key(name)))
    _keep_sets(edit, names)


def _rename_in_causes(edit: Edit, names: Mapping[str, str]) -> None:
    for row in CAUSES.records(edit.workspace).values("key", "version", "term", "text"):
        term = stored_term(row)
        if term and any(name_key(name) in names for name in term.names):
            text = "" if only_names(row["text"], term) else row["text"]
            fields = {"term": term_with_names(row["term"], names), "text": text}
            edit.update(CAUSES, row["key"], row["version"], fields)


def _keep_sets(edit: Edit, names: Mapping[str, str]) -> None:
    """A databank that lists the old name knows nothing of the new, so the study assigns that."""
    assigned = {name_key(row["event"]) for row in ASSIGNMENTS.data(edit.workspace)}
    for each in (each for bank in linked(edit.workspace) for each in bank.sets):
        for key in map(name_key, each["events"]):
            if key in names and (new := name_key(names[key])) not in {key, *assigned}:
                assigned.add(new)
                edit.create(ASSIGNMENTS, {"event": names[key], "set": each["id"]})
