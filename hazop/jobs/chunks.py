"""A job that splits. Each chunk is a job of its own, and is claimed, watched and retried as one."""

from functools import partial
from pkgutil import resolve_name

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from hazop.jobs import services
from hazop.jobs.models import OPEN, Job, State, Worker
from hazop.jobs.plans import Plan
from hazop.jobs.registry import ANALYSES
from hazop.records.writes import lock
from reliability.errors import ReliabilityError

# Enough to keep every core busy, and few enough for other jobs to get their turn.
OPEN_A_WORKER = 3


@transaction.atomic
def advance(pk: int) -> None:
    """Merge a job's finished chunks, and queue more; or end it. It is safe to call at any time."""
    job = Job.objects.select_related("workspace").only("workspace").get(pk=pk)
    lock(job.workspace)
    whole = Job.objects.filter(pk=pk, state=State.RUNNING)
    # It has got further, so the times that it was lost before do not count against it.
    if not whole.update(heartbeat=timezone.now(), attempts=1):
        return None
    job = Job.objects.select_related("workspace").get(pk=pk)
    chunks = list(job.chunks.order_by("pk"))
    if lost := [chunk for chunk in chunks if chunk.state not in (*OPEN, State.DONE)]:
        return _fail(job, lost[0].error)
    done = [chunk for chunk in chunks if chunk.state == State.DONE]
    waiting = len(chunks) - len(done)
    room = OPEN_A_WORKER * max(1, Worker.objects.count()) - waiting
    analysis = ANALYSES[job.analysis]
    try:
        finished = [chunk.result for chunk in done]
        plan: Plan = resolve_name(analysis.steer)(
            job.inputs, job.options, job.notes, finished, room
        )
    except ReliabilityError as error:
        return _fail(job, str(error))
    Job.objects.filter(pk__in=[chunk.pk for chunk in done]).delete()
    shared = {
        name: getattr(job, name) for name in ("workspace", "analysis", "user", "queue", "digest")
    }
    for part in plan.chunks:
        chunk = Job.objects.create(parent=job, options=job.options | {"chunk": part}, **shared)
        transaction.on_commit(partial(services.send, chunk.pk, chunk.queue))
    seconds = job.seconds + sum(chunk.seconds for chunk in done)
    whole.update(result=plan.result, notes=plan.notes, progress=plan.progress, seconds=seconds)
    if not waiting and not plan.chunks:
        whole.update(state=State.DONE, notes=None, progress=1, finished=timezone.now())
        if analysis.when_done:
            analysis.when_done(job)
    return None


def _fail(job: Job, reason: str) -> None:
    jobs = Job.objects.filter(Q(pk=job.pk) | Q(parent=job.pk), state__in=OPEN)
    jobs.update(state=State.FAILED, error=reason, result=None, finished=timezone.now())
