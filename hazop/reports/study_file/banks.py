"""The databank values that travel with a study, and the ids by which it names them."""

from collections.abc import Iterator, Mapping

from hazop.accounts.models import User
from hazop.databanks.kinds import LINKS
from hazop.databanks.linked import Linked
from hazop.databanks.models import Databank
from hazop.databanks.sets import SETS
from hazop.records import workspaces
from hazop.records.history import compare, records_at
from hazop.records.models import Role, Workspace
from hazop.records.serializers import Data
from hazop.records.writes import Edit, finish


def carried(bank: Linked, number: int, history: list[Data], *, seen: bool) -> Data:
    """The version in use, and each that was ever pinned, since a revert can bring a pin back."""
    databank = bank.databank
    pins = {row["pinned"] for row in _logged_links(history) if row["databank"] == databank.pk}
    versions = {pin: records_at(SETS, databank, pin) for pin in pins - {None, bank.version}}
    versions[bank.version] = bank.sets
    return {
        "id": number,
        "name": databank.name,
        "description": databank.description if seen else "",
        "version": bank.version,
        "versions": [
            {"version": version, "sets": sorted(sets, key=lambda row: row["id"])}
            for version, sets in sorted(versions.items())
        ],
    }


def copy(user: User, bank: Data, note: str) -> Databank:
    """A private databank whose versions have the numbers that they had, so that pins hold."""
    details = {"name": bank["name"], "description": bank["description"]}
    databank = workspaces.create(Databank, user, **details)
    before: list[Data] = []
    for values in bank["versions"]:
        edit = Edit(user, databank, Role.OWNER, note)
        edit.restoring = True
        SETS.records(databank).delete()
        after = edit.create_many(SETS, values["sets"])
        edit.changes.clear()
        for change in compare({SETS.name: before}, {SETS.name: after}):
            edit.log(change.kind, change.key, change.before, change.after)
        databank.counter = max(databank.counter, values["version"] - len(edit.changes))
        Workspace.objects.filter(pk=databank.pk).update(counter=databank.counter)
        finish(edit)
        before = after
    # Its values may have changed and changed back, which leaves no difference to log.
    Databank.objects.filter(pk=databank.pk, revised__lt=bank["version"]).update(
        revised=bank["version"]
    )
    return databank


def renumber(document: Data, ids: Mapping[int, int]) -> None:
    """Change every mention of a databank. One that is not carried gets None, never a stranger."""
    snapshots = [document["records"], *(revision["records"] for revision in document["revisions"])]
    links = [row for records in snapshots for row in records.get(LINKS.name, [])]
    for row in (*links, *_logged_links(document["history"])):
        row["databank"] = ids.get(row["databank"])
    for revision in document["revisions"]:
        for part in filter(None, (revision["job"]["inputs"], revision["job"]["result"])):
            for use in part.get("databanks", []):
                use["id"] = ids.get(use["id"])


def _logged_links(history: list[Data]) -> Iterator[Data]:
    for change in history:
        if change["kind"] == LINKS.name:
            yield from filter(None, (change["before"], change["after"]))
