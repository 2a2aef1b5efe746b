from celery import shared_task
from django.db import close_old_connections

from hazop.jobs import runner


@shared_task(name="run_job")
def run_job(pk: int) -> None:
    close_old_connections()
    runner.run(pk)
