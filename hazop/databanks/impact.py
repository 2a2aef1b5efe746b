"""What a change of sets would do to the studies that use them, before it is saved."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from hazop.accounts.models import User
from hazop.databanks.analyses import IMPACT
from hazop.databanks.following import shut_out
from hazop.databanks.linked import FailureData
from hazop.databanks.models import Databank, Link, Override
from hazop.databanks.sets import SETS, value_words
from hazop.jobs import services as jobs
from hazop.jobs.models import Job
from hazop.jobs.registry import gather
from hazop.records.access import visible
from hazop.records.serializers import Data
from hazop.studies.kinds import TARGETS
from hazop.studies.models import Study
from hazop.studies.revisions import calm, movements
from hazop.studies.verdicts import verdict

KEPT = timedelta(hours=1)


def links_to(databank: Databank) -> QuerySet[Link]:
    links = Link.objects.filter(databank=databank, workspace__deleted=False)
    return links.select_related("workspace").order_by("workspace__name", "workspace")


def seen_by(user: User) -> set[int]:
    return set(visible(Study, user).values_list("pk", flat=True))


def users_of(user: User, databank: Databank) -> Data:
    seen, links = seen_by(user), list(links_to(databank))
    shown = [link for link in links if link.workspace_id in seen]
    overrides = Override.objects.filter(
        workspace__in=[link.workspace_id for link in shown],
        set__in=SETS.records(databank).values("key"),
    )
    reasons: dict[int, list[Data]] = {link.workspace_id: [] for link in shown}
    for one in overrides:
        row = {"set": one.set_name, "value": value_words(vars(one)), "reason": one.reason}
        reasons[one.workspace_id].append(row)
    studies = [
        {
            "id": link.workspace_id,
            "name": link.workspace.name,
            "pinned": link.pinned,
            "overrides": reasons[link.workspace_id],
        }
        for link in shown
    ]
    return {"studies": studies, "unseen": len(links) - len(shown)}


def own(user: User, databank: Databank, pk: int) -> Job:
    found = databank.jobs.filter(analysis=IMPACT.name, user=user).defer("inputs")
    return get_object_or_404(found, pk=pk)


def start(user: User, databank: Databank, saved: Sequence[Data], deleted: Sequence[Data]) -> Job:
    """Queue a job on the sets that would be `saved`, each with its id, and those `deleted`."""
    touched = {row["id"] for row in (*saved, *deleted)}
    seen, closed = seen_by(user), shut_out(databank)
    studies = []
    for link in links_to(databank):
        data = FailureData.of(link.workspace)
        entry = _as_it_is(link, data, touched)
        # Of a study that the keeper may not see, the job finds only whether it uses the sets now.
        # Were the change tried on it, a pattern would be a way to guess the names of its events.
        if link.workspace_id in seen:
            entry["id"] = link.workspace_id
            entry["pinned"] = databank.revised if link.workspace_id in closed else link.pinned
            if entry["pinned"] is None:
                entry["change"] = _change(databank, data, entry["inputs"], saved, touched)
                entry["targets"] = TARGETS.data(link.workspace)
        studies.append(entry)
    # These jobs hold copies of studies, which have no business to stay here.
    databank.jobs.filter(analysis=IMPACT.name, created__lt=timezone.now() - KEPT).only(
        "pk"
    ).delete()
    return jobs.start(user, databank, IMPACT.name, {}, inputs={"studies": studies})


def _as_it_is(link: Link, data: FailureData, touched: set[str]) -> Data:
    held = [
        one
        for one in data.held()
        if one.databank.pk == link.databank_id and one.record["id"] in touched
    ]
    return {
        "inputs": gather(link.workspace) | data.inputs() | {"keys": []},
        "sets": [one.values["name"] for one in held],
        "overridden": [one.values["name"] for one in held if one.override],
    }


def _change(
    databank: Databank, data: FailureData, before: Data, saved: Sequence[Data], touched: set[str]
) -> Data:
    """How the study's inputs would differ, by way of the same code that makes them."""
    banks = [
        replace(bank, sets=[*(row for row in bank.sets if row["id"] not in touched), *saved])
        if bank.databank.pk == databank.pk
        else bank
        for bank in data.banks
    ]
    after = replace(data, banks=banks).inputs()
    old, new = ({row["name"]: row for row in side["sets"]} for side in (before, after))
    return {
        "drop": [name for name, row in old.items() if new.get(name) != row],
        "add": [row for name, row in new.items() if old.get(name) != row],
        "claims": after["claims"],
    }


def report(user: User, job: Job) -> Data:
    """A job's state and, once it is done, how the top events of each study would move."""
    found = {name: getattr(job, name) for name in ("id", "state", "progress", "error")}
    if job.result is None:
        return found
    names = dict(visible(Study, user).values_list("pk", "name"))
    entries = job.result["studies"]
    studies = [
        {
            **{key: value for key, value in entry.items() if key not in ("before", "after")},
            "name": names[entry["id"]],
            "tops": _tops(entry.get("before", {}), entry.get("after", {})),
        }
        for entry in entries
        if entry["id"] in names
    ]
    return found | {
        "studies": sorted(studies, key=lambda study: not _passing(study["tops"])),
        "passing": sum(_passing(study["tops"]) for study in studies),
        "unseen": job.result["unseen"] + len(entries) - len(studies),
    }


def _tops(before: Data, after: Data) -> list[Data]:
    """Those that the study has given a target come first."""
    targets = after.get("targets", {})
    rows = movements(before, after)
    for top in rows:
        top["target"] = limit = targets.get(top["event"])
        top["verdicts"] = {side: verdict(top[side], limit) for side in ("before", "after")}
    return sorted(rows, key=lambda top: (top["event"] not in targets, calm(top)))


def _passing(tops: list[Data]) -> int:
    """How many the change would take over their target."""
    return sum(top["verdicts"]["after"] == "over" != top["verdicts"]["before"] for top in tops)
