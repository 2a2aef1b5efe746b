"""Making a databank, linking it, and a study's settings for its failure data."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.resources import files

from django.db import transaction

from hazop.accounts.models import User
from hazop.databanks.kinds import ASSIGNMENTS, LINKS
from hazop.databanks.models import Databank
from hazop.databanks.sets import SETS, as_row
from hazop.equations.kinds import EQUATIONS
from hazop.records import positions, workspaces
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.records.writes import writing
from reliability.formats.databank import read_databank
from reliability.formats.equations import parse_line
from reliability.logic.names import name_key, plain

STARTER = "Starter databank"
# It goes into the source of each set, so that no page, report or export has a value without it.
CAVEAT = (
    "US nuclear industry mean, 2020 update; from a public transcription and not the report "
    "itself; process plants often see higher rates"
)
ABOUT_STARTER = (
    "US nuclear industry means from the 2020 update of Idaho National Laboratory's component "
    "reliability data (INL/EXT-21-65055). They come from a public transcription and not from the "
    "report itself, and process plants often see higher rates. Check a value before relying on it."
)


@transaction.atomic
def make_databank(
    owner: User, name: str, sets: Sequence[Data], *, note: str = "", **details: object
) -> Databank:
    """A set may bring its `id`, as those of a study's file do for the sake of its assignments."""
    databank = workspaces.create(Databank, owner, name=name, **{"public": True, **details})
    with writing(owner, databank, note=note) as edit:
        edit.create_many(SETS, sets)
    return databank


def make_starter(owner: User, name: str = STARTER) -> Databank:
    data = (files("hazop.databanks") / "files" / "starter-databank.csv").read_bytes()
    sets = [replace(one, source=f"{one.source} ({CAVEAT})") for one in read_databank(data).sets]
    rows = list(map(as_row, sets))
    return make_databank(owner, name, rows, note="Added the sets", description=ABOUT_STARTER)


def link(user: User, study: Workspace, databank: Databank) -> Data:
    with writing(user, study, note=f"Linked {databank}") as edit:
        return edit.create(LINKS, {"databank": databank.pk})


def assign(user: User, study: Workspace, events: Sequence[str], key: str) -> list[Data]:
    """Assign names and patterns to one set, in place of any assignments that they have."""
    wanted = {name_key(event): event for event in events}
    with writing(user, study) as edit:
        present = [row for row in ASSIGNMENTS.data(study) if name_key(row["event"]) in wanted]
        kept = [row for row in present if row["set"] == key]
        edit.delete_many(ASSIGNMENTS, [row for row in present if row["set"] != key])
        for row in kept:
            del wanted[name_key(row["event"])]
        rows = [{"event": event, "set": key} for event in wanted.values()]
        return kept + edit.create_many(ASSIGNMENTS, rows)


def set_mission(user: User, study: Workspace, hours: float) -> None:
    """Write the study's one `@mission` line, keeping its comment."""
    text = f"@mission {hours!r}".removesuffix(".0")
    with writing(user, study, note="Set the mission time") as edit:
        lines = EQUATIONS.records(study)
        near = EQUATIONS.as_data(lines.filter(text__icontains="mission"))
        found = [row for row in near if _is_mission(row["text"])]
        if found:
            line, *others = found
            _, sign, comment = line["text"].partition("#")
            text += f"  #{comment}" if sign else ""
            edit.update(EQUATIONS, line["id"], line["version"], {"text": text})
            edit.delete_many(EQUATIONS, others)
        else:
            first = lines.values_list("position", flat=True).first()
            edit.create(EQUATIONS, {"text": text, "position": positions.between(None, first)[0]})


def _is_mission(text: str) -> bool:
    line = parse_line(text)
    if line.kind == "directive":
        return line.name == "mission"
    return plain(text).lstrip().lower().startswith("@mission")
