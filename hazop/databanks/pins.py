"""How each of a study's links stands, and what a pinned one is missing."""

from dataclasses import dataclass

from hazop.accounts.models import User
from hazop.databanks.coverage import Coverage
from hazop.databanks.linked import Linked
from hazop.databanks.models import Databank
from hazop.databanks.sets import SETS, differences
from hazop.records.access import role_in, visible
from hazop.records.history import compare
from hazop.records.models import Role
from hazop.records.serializers import Data


@dataclass
class LinkRow:
    bank: Linked
    role: Role | None  # the user's, in the databank; None where they may not see it
    missing: list[Data]

    @property
    def is_keeper(self) -> bool:
        return self.role is not None and self.role.covers(Role.EDITOR)

    def as_json(self) -> Data:
        bank = self.bank
        return {
            "link": bank.link.key,
            "id": bank.databank.pk,
            "name": bank.databank.name,
            "version": bank.version,
            "pinned": bank.link.pinned is not None,
            "missing": self.missing if self.role else None,
        }


def link_rows(user: User, coverage: Coverage) -> list[LinkRow]:
    banks = coverage.data.banks
    seen = visible(Databank, user).filter(pk__in=[bank.databank.pk for bank in banks])
    roles = {databank.pk: role_in(databank) for databank in seen}
    used = {one.record["id"]: coverage.members(one) for one in coverage.held}
    rows = []
    for bank in banks:
        role = roles.get(bank.databank.pk)
        behind = role is not None and bank.version < bank.databank.revised
        rows.append(LinkRow(bank, role, _missing(bank, used) if behind else []))
    return rows


def _missing(bank: Linked, used: dict[str, int]) -> list[Data]:
    """The changes since the pin. Those of the sets with most events in the study come first."""
    rows: list[Data] = [
        {
            "name": (found.before or found.after or {})["name"],
            "change": "deleted" if not found.after else "changed" if found.before else "added",
            "fields": differences(found.before, found.after) if found.after else [],
            "events": used.get(found.key, 0),
        }
        for found in compare({SETS.name: bank.sets}, {SETS.name: SETS.data(bank.databank)})
    ]
    return sorted(rows, key=lambda row: -row["events"])
