"""Queues, workers and jobs, as an administrator sees them."""

from importlib.metadata import version

from celery import current_app
from django.db import connection
from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet
from django.utils import timezone

from hazop.accounts.models import User
from hazop.jobs import embedded, pool, runner, services, upkeep
from hazop.jobs.models import OPEN, Job, State
from hazop.jobs.registry import ANALYSES, LONG, QUICK
from hazop.records.serializers import Data

LISTED = 50
# Any other reason may quote the study, which being an administrator gives no right to read.
OWN_REASONS = (
    *(pool.UNEXPECTED, runner.DIED, upkeep.LOST),
    *("This took longer than the limit", "This needs more memory than the limit"),
)
WITHHELD = "Its input was refused. The reason may quote the study, so only its members see it."


def overview(user: User) -> Data:
    whole = Job.objects.filter(parent=None)
    unfinished, failed = whole.filter(state__in=OPEN), whole.filter(state=State.FAILED)
    # A job that has split holds no slot: its chunks do.
    split = Exists(Job.objects.filter(parent=OuterRef("pk")))
    work = Job.objects.filter(Q(state=State.QUEUED) | Q(~split, state=State.RUNNING))
    workers = _workers(work.filter(state=State.RUNNING))
    return {
        "version": version("guideword"),
        "database": _database(),
        "broker": {
            "name": "Built in" if embedded.in_use() else "Redis",
            "answers": _broker_answers(),
        },
        "queues": [_queue(name, work, workers) for name in (QUICK, LONG)],
        "workers": workers,
        "unfinished": _listed(user, unfinished.order_by("-state", "pk")),
        "failed": _listed(user, failed.order_by("-finished", "-pk")),
    }


def _database() -> str:
    numbers = ".".join(map(str, connection.get_database_version()))
    return f"{connection.display_name} {numbers}"


def _broker_answers() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.default_channel.queue_declare(QUICK)
    except Exception:  # each transport has errors of its own
        return False
    return True


def _queue(name: str, work: QuerySet[Job], workers: list[Data]) -> Data:
    queued = Q(state=State.QUEUED)
    found = work.filter(queue=name).aggregate(
        waiting=Count("pk", filter=queued),
        running=Count("pk", filter=~queued),
        since=Min("heartbeat", filter=queued),
    )
    since = found.pop("since")
    own = [worker for worker in workers if worker["queue"] == name]
    return found | {
        "name": name,
        "longest_wait_seconds": since and max(0, (timezone.now() - since).total_seconds()),
        "workers": len(own),
        "slots": sum(worker["slots"] for worker in own),
    }


def _workers(running: QuerySet[Job]) -> list[Data]:
    held = list(running.order_by("pk").values_list("worker", "pk", "parent", "analysis"))
    return [
        {
            "name": worker.name,
            "queue": worker.queue,
            "host": worker.name.partition("@")[2],
            "slots": worker.slots,
            "seen": worker.seen,
            "jobs": [
                {"id": parent or pk, "title": _title(analysis), "chunk": bool(parent)}
                for name, pk, parent, analysis in held
                if name == worker.name
            ],
        }
        for worker in upkeep.living_workers().order_by("-queue", "name")
    ]


def _listed(user: User, jobs: QuerySet[Job]) -> Data:
    light = jobs.select_related("workspace", "user").defer("inputs", "result", "notes")
    found = list(light[:LISTED])
    own = services.jobs_for(user).filter(pk__in=[job.pk for job in found])
    seen = set(own.values_list("pk", flat=True))
    return {"count": jobs.count(), "jobs": [_job(job, job.pk in seen) for job in found]}


def _job(job: Job, seen: bool) -> Data:
    told = seen or not job.error or job.error.startswith(OWN_REASONS)
    return {
        "id": job.pk,
        "title": _title(job.analysis),
        "workspace": job.workspace_id,
        "workspace_name": job.workspace.name if seen else None,
        "user": job.user.username if job.user else None,
        "queue": job.queue,
        "state": job.state,
        "progress": job.progress,
        "created": job.created,
        "finished": None if job.state in OPEN else job.finished,
        "error": job.error if told else WITHHELD,
    }


def _title(analysis: str) -> str:
    return ANALYSES[analysis].title if analysis in ANALYSES else analysis
