"""Turning away pages that were opened before a restore.

Their change counters and record versions are ahead of the server's, and will come round again with
other contents. A restore ends every session, so a session's epoch is the installation's.
"""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from rest_framework.exceptions import APIException
from rest_framework.permissions import SAFE_METHODS

from hazop.backups.models import Epoch

HEADER = "X-Guideword-Epoch"
FIRST = "first"  # static/js/api.js has the same word

Handler = Callable[[HttpRequest], HttpResponse]


class Restored(APIException):
    status_code = 412
    default_detail = "Guideword has been restored from a backup. Reload this page."


def current() -> str:
    return Epoch.objects.values_list("key", flat=True).first() or FIRST


def remember(request: HttpRequest, **_: Any) -> None:
    request.session["epoch"] = current()


def refuse_old_pages(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        seen = request.headers.get(HEADER)
        if seen is None:
            return respond(request)
        if seen != (request.session.get("epoch") or current()):
            return JsonResponse({"detail": Restored.default_detail}, status=Restored.status_code)
        reading = request.method in SAFE_METHODS
        with nullcontext() if reading else connection.execute_wrapper(_guard(seen)):
            return respond(request)

    return middleware


def _guard(seen: str) -> Callable[..., Any]:
    """A write may have waited for its lock while a restore held it, so it asks again."""
    asked = False

    def execute(run: Callable[..., Any], sql: str, *rest: Any) -> Any:
        nonlocal asked
        if not asked and connection.in_atomic_block and sql[:6] in ("INSERT", "UPDATE", "DELETE"):
            asked = True
            if current() != seen:
                raise Restored
        return run(sql, *rest)

    return execute
