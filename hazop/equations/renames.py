"""When events get other names, all that a study says of them follows."""

from collections.abc import Callable

from hazop.records.registry import Kind, kinds_of
from hazop.records.writes import Edit
from reliability.formats.equations.renaming import NewName
from reliability.logic.names import name_key

# How other apps follow, where their records name events inside a text.
RENAMERS: list[Callable[[Edit, NewName], None]] = []
_ONE_AN_EVENT = ("targets",)


def rename_in_records(edit: Edit, new_name: NewName) -> None:
    """In every field that is called `event`, and wherever the `RENAMERS` look."""
    for kind in kinds_of(edit.workspace).values():
        # A deviation follows its equation instead.
        if kind.name != "deviations" and any(f.name == "event" for f in kind.model._meta.fields):
            _rename_in_kind(edit, kind, new_name)
    for renamer in RENAMERS:
        renamer(edit, new_name)


def _rename_in_kind(edit: Edit, kind: Kind, new_name: NewName) -> None:
    rows = kind.records(edit.workspace).exclude(event="").values_list("key", "version", "event")
    # A kind that allows one record an event may have one for the new name already.
    held = {name_key(event) for *_, event in rows} if kind.name in _ONE_AN_EVENT else set()
    for key, version, event in rows:
        if (new := new_name(event)) and name_key(new) not in held - {name_key(event)}:
            edit.update(kind, key, version, {"event": new})
