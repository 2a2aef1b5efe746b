"""Running one job: claim it, hand it to a child, and watch for cancel, time and memory."""

import json
import time
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from hazop.jobs import chunks, pool, services
from hazop.jobs.models import Job, State
from hazop.jobs.registry import ANALYSES, EXTRAS
from hazop.records.writes import lock

LOOK_SECONDS = 0.4
# The analysis keeps to its own limits and answers with bounds. These are for one that does not.
GRACE_SECONDS = 30
MEMORY_MARGIN = 1.5
ATTEMPTS = 3
DIED = "The process that worked on this ended unexpectedly, perhaps for lack of memory."


class Stop(Exception):
    def __init__(self, state: State, reason: str = "") -> None:
        self.state, self.reason = state, reason


def run(pk: int) -> None:
    job = claim(pk)
    if job is None:
        return
    if job.parent:
        job.inputs = job.parent.inputs
        _compute(job)
        chunks.advance(job.parent.pk)
    elif ANALYSES[job.analysis].steer:
        chunks.advance(job.pk)
    elif twin := services.finished_twin(job):
        _end(job, State.DONE, result=twin.result, seconds=twin.seconds, progress=1)
    else:
        _compute(job)


def _compute(job: Job) -> None:
    try:
        with pool.borrow() as child:
            word, text, seconds = _watch(job, child)
    except Stop as stop:
        _end(job, stop.state, error=stop.reason)
    except (EOFError, OSError):
        retry(_ours(job), DIED)
    else:
        if word == "done":
            _end(job, State.DONE, result=json.loads(text), seconds=seconds, progress=1)
        else:
            _end(job, State.FAILED, error=text)


@transaction.atomic
def claim(pk: int) -> Job | None:
    """Only one worker gets the job, however often its message is sent."""
    job = Job.objects.select_related("workspace").filter(pk=pk, state=State.QUEUED).first()
    if job is None:
        return None
    # Waits for an edit in flight, which saw this job queued and so made no other.
    lock(job.workspace)
    queued = Job.objects.filter(pk=pk, state=State.QUEUED, attempts=job.attempts)
    job.attempts += 1
    if not queued.update(state=State.RUNNING, attempts=job.attempts, heartbeat=timezone.now()):
        return None
    if not job.digest:
        services.freeze(job, job.workspace)
        job.save(update_fields=["inputs", "digest", "engine", "counter", "stamp"])
    return job


def retry(jobs: QuerySet[Job], reason: str) -> None:
    """Queue running jobs again, or fail those that have had their attempts."""
    now = timezone.now()
    jobs.filter(attempts__gte=ATTEMPTS).update(state=State.FAILED, error=reason, finished=now)
    for pk, queue in jobs.values_list("pk", "queue"):
        if jobs.filter(pk=pk).update(state=State.QUEUED, progress=0, heartbeat=now):
            services.send(pk, queue)


def _watch(job: Job, child: pool.Child) -> tuple[str, str, float]:
    limit = job.options.get("time_limit") or settings.JOB_SECONDS
    child.pipe.send(
        {
            "function": ANALYSES[job.analysis].function,
            "extras": EXTRAS,
            "inputs": job.inputs,
            "options": job.options,
            "seconds": limit,
            "memory_bytes": int(0.9 * settings.JOB_MEMORY_BYTES),
        }
    )
    # The clock starts at the child's first word: a new one must first load the kernels.
    started, looked, progress = None, time.monotonic(), 0.0
    while True:
        if child.pipe.poll(LOOK_SECONDS):
            word, value = child.pipe.recv()
            started = started or time.monotonic()
            if word != "progress":
                return word, value, time.monotonic() - started
            progress = value
        if time.monotonic() - looked >= LOOK_SECONDS:
            looked = time.monotonic()
            _look(job, child, progress, looked - (started or looked), limit)


def _look(job: Job, child: pool.Child, progress: float, spent: float, limit: float) -> None:
    if not _ours(job).update(progress=progress, heartbeat=timezone.now()):
        raise Stop(State.CANCELLED)
    if spent > limit + GRACE_SECONDS:
        raise Stop(State.FAILED, f"This took longer than the limit of {limit:g} s.")
    if child.memory_bytes() > MEMORY_MARGIN * settings.JOB_MEMORY_BYTES:
        megabytes = settings.JOB_MEMORY_BYTES // 10**6
        raise Stop(State.FAILED, f"This needs more memory than the limit of {megabytes:,} MB.")
    if job.user_id is None and not job.options and spent > services.QUICK_SECONDS:
        outdated = _ours(job).filter(workspace__stamp__gt=F("stamp"))
        if outdated.exists():
            raise Stop(State.CANCELLED, "A later edit has replaced its inputs.")


def _ours(job: Job) -> QuerySet[Job]:
    """The job, unless it has been cancelled or given to another worker."""
    return Job.objects.filter(pk=job.pk, state=State.RUNNING, attempts=job.attempts)


def _end(job: Job, state: State, **fields: Any) -> None:
    _ours(job).update(state=state, finished=timezone.now(), **fields)
