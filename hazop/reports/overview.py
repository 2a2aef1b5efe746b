"""Where some studies stand, in a number of queries that does not grow with them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Count, F, Max, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from hazop.databanks.models import Link
from hazop.jobs.models import OPEN, Job
from hazop.jobs.registry import PROBABILITY
from hazop.jobs.services import latest_results
from hazop.records.models import Change
from hazop.records.registry import kinds_of
from hazop.records.serializers import Data
from hazop.reports import notices, trends
from hazop.reports.notices import DANGER, NOTE, WARN, notice
from hazop.reports.risks import leading, risks, urgency
from hazop.studies.kinds import TARGETS
from hazop.studies.models import Revision, Study
from hazop.studies.verdicts import VERDICTS
from hazop.worksheets import actions
from hazop.worksheets.heat import heat_maps
from reliability.formats.figures import counted

DRIVERS = 3
UNCHOSEN = 3  # the tops that stand for a study with no target


def overview(studies: QuerySet[Study], most_others: int | None = None) -> list[Data]:
    """For each study its leading `risks`, its `others`, and its `notices`."""
    ids = studies.values("pk")
    results = latest_results(studies)
    targets: dict[int, list[Data]] = defaultdict(list)
    records = list(TARGETS.model.objects.filter(workspace__in=ids))
    for record, target in zip(records, TARGETS.as_data(records), strict=True):
        targets[record.workspace_id].append(target)
    revisions: dict[int, list[Revision]] = defaultdict(list)
    for frozen in Revision.objects.filter(study__in=ids).defer("records"):
        revisions[frozen.study_id].append(frozen)
    approved = {pk: _last_approved(own) for pk, own in revisions.items()}
    jobs = Job.objects.filter(pk__in=[found.job_id for found in approved.values() if found])
    approved_sets = dict(jobs.values_list("workspace", "inputs__sets"))
    past = trends.past_figures(revisions)
    pins = _passed_pins(studies)
    listed = list(_with_states(studies))
    maps = heat_maps(study.pk for study in listed)
    overdue = defaultdict(list)
    for action in actions.overdue(maps):
        overdue[action["workspace"]].append(action)

    found = []
    for study in listed:
        job = results.get(study.pk)
        result = (job and job.result) or {}
        stale = (job.stamp if job else 0) < study.stamp
        rows = risks(result, targets[study.pk])
        first, others = leading(rows, UNCHOSEN)
        for row in (*first, *others[:most_others]):
            row["drivers"] = row["drivers"] and row["drivers"][:DRIVERS]
            row["trend"] = trends.points(row, past.get(study.pk, []))
        revision = approved.get(study.pk)
        sets = ((job and job.inputs) or {}).get("sets")
        revalued = (approved_sets.get(study.pk) or []) != (sets or [])
        found.append(
            {
                "id": study.pk,
                "name": study.name,
                "stale": stale,
                "counter": job and job.counter,
                "databanks": result.get("databanks", []),
                "mission_hours": result.get("mission_hours"),
                "approved": revision and _named(revision),
                "risks": first,
                "others": others[:most_others],
                "other_count": len(others),
                "heat_maps": [each for each in maps[study.pk] if each["ranked"] or each["misfits"]],
                "overdue": overdue[study.pk],
                "notices": [
                    *notices.of_freshness(stale, study.last_state, study.last_error),
                    *notices.in_result(result, rows if result and not stale else []),
                    *notices.of_worksheet(overdue[study.pk], result),
                    *pins.get(study.pk, []),
                    *_since_approval(revision, study.edits or 0, revalued),
                    *_awaiting_review(revisions[study.pk]),
                ],
            }
        )
    return found


def dashboard(studies: QuerySet[Study], most_others: int | None = None) -> Data:
    """The same, with the leading risks of all of them in one list."""
    found = overview(studies, most_others)
    rows = [
        risk | {"study": {key: study[key] for key in ("id", "name", "stale", "counter")}}
        for study in found
        for risk in study.pop("risks")
    ]
    verdicts = Counter(row["verdict"] for row in rows)
    return {
        "counts": {name: verdicts[name] for name in VERDICTS},
        "risks": sorted(rows, key=urgency),
        "studies": sorted(found, key=_need),
    }


def mark(studies: QuerySet[Study]) -> str:
    """Changes whenever their overview may have, and costs three small queries."""
    ids = studies.values("pk")
    jobs = Job.objects.filter(workspace__in=ids, analysis=PROBABILITY)
    state = (
        sorted(studies.values_list("pk", "counter", "stamp")),
        jobs.aggregate(Max("finished"), open=Count("pk", filter=Q(state__in=OPEN))),
        sorted(_passed_pins(studies).items()),
        timezone.localdate(),  # actions fall overdue at midnight
    )
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def _need(study: Data) -> tuple[int, int, str]:
    tones = Counter(each["tone"] for each in study["notices"])
    return -tones[DANGER], -tones[WARN], study["name"].casefold()


def _with_states(studies: QuerySet[Study]) -> QuerySet[Any]:
    jobs = Job.objects.filter(workspace=OuterRef("pk"), analysis=PROBABILITY, options={})
    last = jobs.order_by("-pk")[:1]
    approved = Revision.objects.filter(study=OuterRef("pk"), state=Revision.State.APPROVED)
    edits = Change.objects.filter(
        workspace=OuterRef("pk"),
        number__gt=OuterRef("approved_at"),
        kind__in=[name for name, kind in kinds_of(Study).items() if kind.content],
    )
    steps = edits.order_by().values("workspace").annotate(count=Count("step", distinct=True))
    return studies.annotate(
        last_state=Subquery(last.values("state")),
        last_error=Subquery(last.values("error")),
        approved_at=Subquery(approved.order_by("-number").values("counter")[:1]),
    ).annotate(edits=Subquery(steps.values("count")))


def _last_approved(revisions: list[Revision]) -> Revision | None:
    return next((r for r in reversed(revisions) if r.state == Revision.State.APPROVED), None)


def _named(revision: Revision) -> Data:
    names = ("number", "name", "reviewer", "decided", "imported")
    return {name: getattr(revision, name) for name in names}


def _since_approval(revision: Revision | None, edits: int, revalued: bool) -> Iterator[Data]:
    if revision is None:
        yield notice("unapproved", NOTE, "No revision has been approved yet.", "revisions/")
        return
    page, since = f"revisions/compare/?old={revision.number}", f"since approved revision {revision}"
    if edits:
        yield notice("edited", WARN, f"{counted(edits, 'change')} {since}.", page)
    if revalued:
        yield notice("revalued", WARN, f"Databank values have changed {since}.", page)


def _awaiting_review(revisions: list[Revision]) -> Iterator[Data]:
    for revision in revisions:
        if revision.state == Revision.State.IN_REVIEW:
            text = f"Revision {revision} waits for {revision.reviewer} to review it."
            yield notice("in-review", WARN, text, f"revisions/{revision.number}/")


def _passed_pins(studies: QuerySet[Study]) -> dict[int, list[Data]]:
    links = Link.objects.filter(
        workspace__in=studies.values("pk"), pinned__lt=F("databank__revised")
    )
    found = defaultdict(list)
    for study, name, pinned in links.values_list("workspace", "databank__name", "pinned"):
        text = f"{name} has changed since version {pinned}, to which this study is pinned."
        found[study].append(notice("pin-passed", WARN, text, "failure-data/"))
    return found
