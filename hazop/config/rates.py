"""Limits on how many requests a person, or an unknown address, may make in a minute."""

import logging
import threading
from collections import Counter
from ipaddress import IPv6Address, ip_network
from time import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from redis import RedisError

from hazop.accounts.authentication import caller
from hazop.config.middleware import Handler
from hazop.records.errors import OUTAGE
from reliability.formats.figures import counted

logger = logging.getLogger(__name__)

WINDOW = 60
# A process tells the others of each 1/200 of a limit, so most requests never wait for Redis.
SHARES = 200
REST_SECONDS = 10
# The ends of route names. A POST to one of the second kind hashes a password or sends mail.
COSTLY = ("import", "-pdf", "-xlsx", "study-file", "open-psa-file", "api:schema", "sso", "sso-back")
COSTLY_POSTS = ("sign-in", "join", "account", "invitations-list")


class Tally:
    """Counts within the current minute, shared between processes through the cache."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.window = 0
        self.counts: Counter[str] = Counter()
        self.untold: Counter[str] = Counter()
        self.resting_until = 0.0

    def wait(self, who: str, limit: int) -> int:
        """Count a request. Gives 0 if it may go on, and else the seconds until one may."""
        now = time()
        window, gone = divmod(int(now), WINDOW)
        key = f"rate:{window}:{who}"
        with self.lock:
            if window != self.window:
                self.window, self.counts, self.untold = window, Counter(), Counter()
            self.counts[key] += 1
            self.untold[key] += 1
            count = self.counts[key]
            due = count <= limit and self.untold[key] * SHARES >= limit
            news = self.untold.pop(key) if due and now >= self.resting_until else 0
        if news:
            total = self._share(key, news)
            with self.lock:
                count = self.counts[key] = max(self.counts[key], total)
        return WINDOW - gone if count > limit else 0

    def _share(self, key: str, news: int) -> int:
        try:
            return news if cache.add(key, news, 2 * WINDOW) else cache.incr(key, news)
        except ValueError:  # the cache was emptied between the two calls
            return 0
        except (RedisError, OSError) as error:
            self.resting_until = time() + REST_SECONDS
            logger.warning("Each process counts requests alone until Redis answers: %s", error)
            return 0


TALLY = Tally()


class RateLimits:
    def __init__(self, respond: Handler) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return _refusal(request, costly=False) or self.respond(request)

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        name = request.resolver_match.view_name if request.resolver_match else ""
        if name.endswith(COSTLY) or (request.method == "POST" and name.endswith(COSTLY_POSTS)):
            return _refusal(request, costly=True)
        return None


def _refusal(request: HttpRequest, *, costly: bool) -> HttpResponse | None:
    if request.path == "/healthz":
        return None
    is_api = request.path.startswith("/api/")
    try:
        user = caller(request)
    except OUTAGE:
        return None  # the view meets the same, and explains it
    rate = "costly" if costly else "user" if user else "anonymous"
    limit = settings.RATES[rate]
    # Signed-out tabs go on asking the API, and must not close the sign-in page to their office.
    who = user.pk if user else f"{'api' if is_api else 'page'}:{_network(request)}"
    if not limit or not (seconds := TALLY.wait(f"{rate}:{who}", limit)):
        return None
    what = "imports, reports and sign-ins" if costly else "requests"
    detail = (
        f"{'You have' if user else 'Your network address has'} passed the limit of {limit:,} "
        f"{what} a minute. Try again in {counted(seconds, 'second')}."
    )
    response: HttpResponse
    if is_api:
        response = JsonResponse({"detail": detail}, status=429)
    else:
        response = render(request, "429.html", {"detail": detail}, status=429)
    response["Retry-After"] = seconds
    return response


def _network(request: HttpRequest) -> str:
    """One IPv6 machine can choose among a whole /64."""
    address = request.META.get("REMOTE_ADDR", "")
    if ":" not in address:
        return address
    parsed = IPv6Address(address.partition("%")[0])
    return str(parsed.ipv4_mapped or ip_network((parsed, 64), strict=False))
