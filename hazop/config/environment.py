"""Settings read from the environment. An empty variable is unset, and a wrong one is named."""

import math
import os
from contextlib import suppress
from email.utils import parseaddr
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from reliability.errors import ReliabilityError

LOOPBACK = ("localhost", "127.0.0.1", "::1")
SMTP_PORTS = {"starttls": 587, "tls": 465, "none": 25}


def text(name: str, *, needed_by: str = "") -> str:
    value = os.environ.get(f"GUIDEWORD_{name}", "").strip()
    if needed_by and not value:
        raise ReliabilityError(f"GUIDEWORD_{needed_by} is set, so set GUIDEWORD_{name} too.")
    return value


def _wrong(name: str, wanted: str) -> ReliabilityError:
    return ReliabilityError(f"GUIDEWORD_{name} is “{text(name)}”, but must be {wanted}.")


def flag(name: str) -> bool:
    value = text(name).lower()
    if value not in ("1", "true", "yes", "on", "0", "false", "no", "off", ""):
        raise _wrong(name, "1 or 0")
    return value in ("1", "true", "yes", "on")


def number(name: str, default: int) -> int:
    value = text(name) or str(default)
    if not value.isdecimal():
        raise _wrong(name, "a whole number")
    return int(value)


def positive(name: str, default: float) -> float:
    with suppress(ValueError):
        if 0 < (value := float(text(name) or default)) < math.inf:
            return value
    raise _wrong(name, "a number above 0")


def time_zone() -> str:
    try:
        return ZoneInfo(text("TIME_ZONE") or "UTC").key
    except (KeyError, ValueError, OSError):
        raise _wrong("TIME_ZONE", "a name such as Europe/London") from None


def _address(name: str, wanted: str) -> str:
    value = text(name).rstrip("/")
    try:
        parts = urlsplit(value)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        sound = False
    if value and not (sound and not parts.query and not parts.fragment):
        raise _wrong(name, wanted)
    return value


def site_url() -> str:
    wanted = "an address with no path, such as https://guideword.example.com"
    url = _address("URL", wanted)
    if urlsplit(url).path:
        raise _wrong("URL", wanted)
    return url


def single_sign_on() -> dict[str, Any]:
    """The fields of `accounts.oidc.Provider`, or nothing."""
    wanted = "an address that begins with https://"
    if not (issuer := _address("OIDC_ISSUER", wanted)):
        return {}
    parts = urlsplit(issuer)
    if parts.scheme != "https" and parts.hostname not in LOOPBACK:
        raise _wrong("OIDC_ISSUER", wanted)
    return {
        "issuer": issuer,
        "client_id": text("OIDC_CLIENT_ID", needed_by="OIDC_ISSUER"),
        "client_secret": text("OIDC_CLIENT_SECRET"),
        "name": text("OIDC_NAME") or "your company account",
        "new_accounts": flag("OIDC_NEW_ACCOUNTS"),
    }


def smtp() -> dict[str, Any]:
    """The sender, and the arguments of Django's SMTP backend; or nothing."""
    if not (host := text("SMTP_HOST")):
        return {}
    security = text("SMTP_SECURITY").lower() or "starttls"
    if security not in SMTP_PORTS:
        raise _wrong("SMTP_SECURITY", "starttls, tls or none")
    sender = text("MAIL_FROM", needed_by="SMTP_HOST")
    if "@" not in parseaddr(sender)[1]:
        raise _wrong("MAIL_FROM", "an e-mail address")
    text("URL", needed_by="SMTP_HOST")  # a worker has no request to make links from
    return {
        "sender": sender,
        "host": host,
        "port": number("SMTP_PORT", SMTP_PORTS[security]),
        "username": text("SMTP_USER"),
        "password": os.environ.get("GUIDEWORD_SMTP_PASSWORD", ""),
        "use_tls": security == "starttls",
        "use_ssl": security == "tls",
    }
