"""How the API answers when a request cannot be met."""

from typing import Any

from django.db import InterfaceError, OperationalError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from reliability.errors import InputError, ReliabilityError

# The database is away or busy, and the same request may succeed later.
OUTAGE = (OperationalError, InterfaceError)


class Conflict(Exception):
    """A record is not as the writer last saw it. `current` is None if it is deleted."""

    def __init__(self, current: dict[str, Any] | None, message: str = "") -> None:
        verb = "changed" if current else "deleted"
        super().__init__(message or f"Someone else has {verb} this since you last saw it.")
        self.current = current


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Conflict):
        return Response({**(error.current or {}), "detail": str(error)}, 409)
    if isinstance(error, InputError):
        problems = [problem.as_json() for problem in error.problems]
        return Response({"detail": "This cannot be used as it is.", "problems": problems}, 400)
    if isinstance(error, ReliabilityError):
        return Response({"detail": str(error)}, 400)
    return exception_handler(error, context)
