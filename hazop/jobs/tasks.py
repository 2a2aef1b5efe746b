from celery import shared_task

from hazop.jobs import lane


@shared_task(name="run_job")
def run_job(pk: int) -> None:
    """Wake a free slot. It takes whichever job's turn it is, which is most often this one."""
    lane.bell.set()
