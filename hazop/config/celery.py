"""The Celery app. A message holds a job's id and nothing else; the `Job` row is the truth."""

from celery import Celery
from django.conf import settings
from kombu.transport import TRANSPORT_ALIASES

TRANSPORT_ALIASES["sqla"] = "hazop.jobs.embedded:Transport"

app = Celery("guideword", broker=settings.CELERY_BROKER_URL, include=["hazop.jobs.tasks"])
app.conf.update(
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    # Messages are dealt with at once, so there is no need to hold any back.
    worker_prefetch_multiplier=0,
)
if settings.CELERY_BROKER_URL.startswith("sqla+"):
    app.conf.broker_transport_options = {"connect_args": {"timeout": 30}}
else:
    # A request must not wait for a broker that is away.
    app.conf.broker_transport_options = {
        "max_retries": 0,
        "socket_connect_timeout": 1,
        "socket_timeout": 2,
    }
app.set_default()
