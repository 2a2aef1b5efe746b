"""The Celery app. A message holds a job's id and nothing else; the `Job` row is the truth."""

from celery import Celery
from django.conf import settings
from kombu.transport import TRANSPORT_ALIASES

TRANSPORT_ALIASES["sqla"] = "hazop.jobs.embedded:Transport"

app = Celery("guideword", broker=settings.CELERY_BROKER_URL, include=["hazop.jobs.tasks"])
app.conf.update(
    broker_connection_retry_on_startup=True,
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    # A limit makes the threads pool pause for seconds between jobs; a lost message is sent again.
    worker_prefetch_multiplier=0,
)
if settings.CELERY_BROKER_URL.startswith("sqla+"):
    app.conf.broker_transport_options = {"connect_args": {"timeout": 30}}
app.set_default()
