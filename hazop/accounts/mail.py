"""Sending e-mail, which an installation may do without."""

import logging
import smtplib
from email.utils import make_msgid
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.template.loader import render_to_string

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 15


def is_set_up() -> bool:
    return bool(settings.SMTP)


def send(to: str, subject: str, template: str, context: dict[str, Any]) -> str:
    """Send plain text. Gives the reason if the mail server did not take it, and else ""."""
    options = dict(settings.SMTP)
    sender = options.pop("sender")
    body = render_to_string(template, context | {"site": settings.SITE_URL}).strip() + "\n"
    headers = {
        "Auto-Submitted": "auto-generated",  # draws no out-of-office reply
        "Message-ID": make_msgid(domain=urlsplit(settings.SITE_URL).hostname),
    }
    message = EmailMessage(subject, body, sender, [to], headers=headers)
    try:
        EmailBackend(timeout=TIMEOUT_SECONDS, **options).send_messages([message])
    except (OSError, ValueError) as error:
        logger.error("Mail to %s was not sent: %r", to, error)
        return _reason(error)[:300]
    return ""


def _reason(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        said = error.smtp_error
        said = said.decode(errors="replace") if isinstance(said, bytes) else said
        return f"The mail server answered “{error.smtp_code} {' '.join(said.split())}”."
    if isinstance(error, ValueError | smtplib.SMTPException):
        return f"The mail cannot be handed over: {str(error).rstrip('.')}."
    return f"The mail server cannot be reached: {getattr(error, 'strerror', None) or error}."
