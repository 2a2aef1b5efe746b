"""What every worker does between jobs: give a sign of life, and see that no job is lost."""

import logging
import os
import threading
import time
from collections.abc import Callable
from datetime import timedelta

import psutil
from django.db import close_old_connections
from django.db.models import Exists, OuterRef
from django.utils import timezone

from hazop.jobs import embedded, pool, runner, services
from hazop.jobs.models import OPEN, Job, State, Worker
from hazop.jobs.registry import PROBABILITY

logger = logging.getLogger(__name__)

BEAT = timedelta(seconds=5)
SILENCE = timedelta(seconds=30)
# Long enough for a page to fetch a result that it has just been told of.
SUPERSEDED = timedelta(minutes=2)
LOST = "The worker was lost each time that it tried this."
# Every worker calls each about once a minute, so a chore must claim what it does only once.
CHORES: list[Callable[[], None]] = []


def start(name: str, parent: int | None) -> None:
    pool.warm()
    threading.Thread(target=_keep, args=[name, parent], daemon=True).start()


def worker_is_alive() -> bool:
    return Worker.objects.filter(seen__gt=timezone.now() - SILENCE).exists()


def sweep() -> None:
    now = timezone.now()
    # A job whose chunks are at work is not lost, though they may be.
    busy = Job.objects.filter(parent=OuterRef("pk"), state__in=OPEN)
    silent = Job.objects.filter(~Exists(busy), heartbeat__lt=now - SILENCE)
    runner.retry(silent.filter(state=State.RUNNING), LOST)
    for pk, queue in silent.filter(state=State.QUEUED).values_list("pk", "queue"):
        if silent.filter(pk=pk).update(heartbeat=now):
            services.send(pk, queue)
    results = Job.objects.filter(analysis=PROBABILITY, options={}, state=State.DONE)
    newer = results.filter(workspace=OuterRef("workspace"), stamp__gt=OuterRef("stamp"))
    old = Job.objects.filter(Exists(newer.filter(finished__lt=now - SUPERSEDED)), user=None)
    old.exclude(state__in=OPEN).only("pk").delete()
    left_over = Job.objects.filter(parent__finished__lt=now - SILENCE)
    left_over.exclude(parent__state__in=OPEN).only("pk").delete()
    Worker.objects.filter(seen__lt=now - SILENCE).delete()


def recover() -> None:
    """With the embedded queue every worker is the server's own, so none outlives it."""
    if embedded.in_use():
        embedded.prepare()
        # Made here, since processes that start together would each try to make the tables.
        services.send(0, "quick")
        services.send(0, "long")
        Worker.objects.all().delete()
        runner.retry(Job.objects.filter(state=State.RUNNING), LOST)


def _keep(name: str, parent: int | None) -> None:
    while parent is None or psutil.pid_exists(parent):
        try:
            close_old_connections()
            Worker.objects.update_or_create(name=name, defaults={"seen": timezone.now()})
            sweep()
            if embedded.in_use():
                embedded.delete_delivered()
        except Exception:
            logger.exception("The sweep failed, and will be tried again.")
        time.sleep(BEAT.total_seconds())
    os._exit(1)
