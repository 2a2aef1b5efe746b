"""Proposing a new or changed set, and a keeper's decision on it."""

from dataclasses import dataclass
from uuid import UUID

from django.utils import timezone
from rest_framework.exceptions import ValidationError

from hazop.accounts.models import User
from hazop.databanks.models import Databank, Proposal
from hazop.databanks.sets import FIELDS, NUMBERS, SETS, changed_set, differences
from hazop.records.errors import Conflict
from hazop.records.models import Role
from hazop.records.serializers import Data
from hazop.records.writes import Edit, writing

# A value and its source go together, so that accepting never mixes those of two people.
VALUE = (*NUMBERS, "source")


@dataclass
class Standing:
    """A proposal beside its set as that is `now`."""

    proposal: Proposal
    now: Data | None

    @property
    def name(self) -> str:
        return (self.proposal.base or self.proposal.changes)["name"]

    @property
    def outdated(self) -> bool:
        """Whether it is open, and the set has been changed or deleted since it was made."""
        base = self.proposal.base
        if base is None or self.proposal.state != Proposal.State.OPEN:
            return False
        return self.now is None or any(base[name] != self.now[name] for name in FIELDS)

    @property
    def proposed(self) -> list[tuple[str, str, str]]:
        base = self.proposal.base
        return differences(base, (base or {}) | self.proposal.changes)

    @property
    def since(self) -> list[tuple[str, str, str]]:
        return differences(self.proposal.base, self.now) if self.now else []

    @property
    def outcome(self) -> Data:
        """The set as accepting would leave it."""
        start = self.now or self.proposal.base or {}
        return start | self.proposal.changes | {"id": str(self.proposal.set)}


def standings(databank: Databank, proposals: list[Proposal]) -> list[Standing]:
    records = SETS.records(databank).filter(key__in={proposal.set for proposal in proposals})
    now = {row["id"]: row for row in SETS.as_data(records)}
    return [Standing(proposal, now.get(str(proposal.set))) for proposal in proposals]


def propose(
    user: User,
    databank: Databank,
    fields: Data,
    reason: str,
    *,
    key: UUID | None = None,
    version: int | None = None,
) -> Proposal:
    with writing(user, databank, Role.VIEWER) as edit:
        before, after = changed_set(databank, key, fields)
        if before and version not in (None, before["version"]):
            raise Conflict(before)
        names = [name for name in FIELDS if not before or before[name] != after[name]]
        if not names:
            raise ValidationError({"detail": "This changes nothing in the set."})
        if not set(names).isdisjoint(VALUE):
            names += VALUE
        proposal = databank.proposals.create(
            number=databank.proposals.count() + 1,
            set=after["id"],
            base=before,
            changes={name: after[name] for name in names},
            reason=reason,
            author=user.username,
            created=timezone.now(),
        )
        edit.note = f"Made proposal {proposal.number}: {reason}"
        edit.log("proposal", proposal.set, None, _logged(proposal))
    return proposal


def decide(
    user: User, proposal: Proposal, accepted: bool, note: str = "", version: int | None = None
) -> None:
    """To accept an outdated one, give the set's present `version`, or 0 if it is deleted."""
    state = Proposal.State.ACCEPTED if accepted else Proposal.State.DECLINED
    with writing(user, proposal.databank) as edit:
        standing = standings(proposal.databank, [proposal])[0]
        outdated, now = standing.outdated, standing.now
        _close(edit, proposal, state, note)
        if not accepted:
            return
        if outdated and version != (now["version"] if now else 0):
            verb = "changed" if now else "deleted"
            raise Conflict(now, f"The set has been {verb} since this was proposed.")
        if now:
            edit.update(SETS, now["id"], now["version"], proposal.changes)
        else:
            # A set that comes back takes a version that it never had.
            edit.restoring = proposal.base is not None
            edit.create(SETS, standing.outcome | {"version": edit.workspace.counter + 1})


def withdraw(user: User, proposal: Proposal) -> None:
    with writing(user, proposal.databank, Role.VIEWER) as edit:
        _close(edit, proposal, Proposal.State.WITHDRAWN, "")


def _close(edit: Edit, proposal: Proposal, state: Proposal.State, note: str) -> None:
    proposal.refresh_from_db(fields=["state"])
    if proposal.state != Proposal.State.OPEN:
        raise ValidationError({"detail": f"This proposal has been {proposal.state} already."})
    before = _logged(proposal)
    proposal.state, proposal.note = state, note
    proposal.decided_by, proposal.decided = edit.user.username, timezone.now()
    proposal.save(update_fields=["state", "note", "decided_by", "decided"])
    edit.note = f"{state.label} proposal {proposal.number} of {proposal.author}"
    edit.log("proposal", proposal.set, before, _logged(proposal))


def _logged(proposal: Proposal) -> Data:
    name = Standing(proposal, None).name
    return {"name": name, "reason": proposal.reason, "state": proposal.state, "note": proposal.note}
