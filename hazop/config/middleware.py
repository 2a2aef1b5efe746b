"""What is believed of a proxy, and what a browser may do with each answer."""

from collections.abc import Callable
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port

from hazop.config.environment import LOOPBACK

POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
INERT = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox"
SCHEME = "HTTP_X_FORWARDED_PROTO"

Handler = Callable[[HttpRequest], HttpResponse]


def forwarded(respond: Handler) -> Handler:
    """Take the client's address and scheme from the proxies, if the operator says there are any."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        if not settings.PROXIES:
            meta.pop(SCHEME, None)
        elif client := _client(meta.get("HTTP_X_FORWARDED_FOR", ""), settings.PROXIES):
            meta["REMOTE_ADDR"] = client
        if settings.SECURE_SSL_REDIRECT and SCHEME not in meta:
            # A proxy that does not name the scheme would otherwise be redirected for ever.
            meta[SCHEME] = "https"
            # A browser on the server itself needs no proxy, and its forms must pass the CSRF check.
            host = meta.get("HTTP_HOST", "")
            is_own = meta.get("HTTP_ORIGIN") == f"http://{host}"
            if is_own and split_domain_port(host)[0].strip("[]") in LOOPBACK:
                meta["HTTP_ORIGIN"] = f"https://{host}"
        return respond(request)

    return middleware


def _client(chain: str, proxies: int) -> str | None:
    """Each proxy adds one address on the right. What stands before those, anyone can write."""
    try:
        address = chain.split(",")[-proxies].strip()
        if address.startswith("[") or address.count(":") == 1:  # some proxies add the port
            address = address.removeprefix("[").rpartition("]" if "]" in address else ":")[0]
        return str(ip_address(address.partition("%")[0]))
    except (IndexError, ValueError):
        return None


def content_policy(respond: Handler) -> Handler:
    """A page loads nothing from another site and runs no script in its own text.

    All that is not a page runs nothing at all, whoever wrote it.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        is_html = response.get("Content-Type", "").startswith("text/html")
        is_page = is_html and not response.get("Content-Disposition", "").startswith("attachment")
        response.headers.setdefault("Content-Security-Policy", POLICY if is_page else INERT)
        # Some proxies would keep a report for the next caller, because its name ends in .pdf.
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware
