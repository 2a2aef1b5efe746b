"""Giving an event another name, wherever the study names it."""

from collections.abc import Mapping

from hazop.databanks.kinds import ASSIGNMENTS
from hazop.databanks.linked import linked
from hazop.records.registry import KINDS, kinds_of
from hazop.records.writes import Edit
from hazop.worksheets.kinds.rows import CAUSES, DEVIATIONS
from hazop.worksheets.link.logic import Logic
from hazop.worksheets.link.terms import term_with_names
from hazop.worksheets.outline import only_names, stored_term
from reliability.logic.names import name_key

# The kinds and fields that name an event, beside every field that is called `event`.
EVENT_FIELDS: list[tuple[str, str]] = []


def rename_events(
    edit: Edit, logic: Logic, renamed: Mapping[str, str], causes: bool = True
) -> None:
    """From old names to new. The caller saves `logic`, and renames a deviation's own record."""
    names = {name_key(old): new for old, new in renamed.items()}
    logic.rename(names)
    if causes:
        _rename_in_causes(edit, names)
    fields = [
        (name, "event")
        for name, kind in kinds_of(edit.workspace).items()
        if kind is not DEVIATIONS and any(each.name == "event" for each in kind.model._meta.fields)
    ]
    for name, field in fields + EVENT_FIELDS:
        rows = KINDS[name].records(edit.workspace).exclude(**{field: ""})
        rows = rows.values_list("key", "version", field)
        # A kind that allows one record an event may have one for the new name already.
        held = {name_key(event) for *_, event in rows} if KINDS[name].before_write else set()
        for key, version, event in rows:
            new = names.get(name_key(event))
            if new and (name == "comments" or name_key(new) not in held - {name_key(event)}):
                edit.update(KINDS[name], key, version, {field: new})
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
