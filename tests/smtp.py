"""A real mail server on loopback."""

import email
import email.policy
from contextlib import contextmanager

from aiosmtpd.controller import Controller

from hazop.config import environment
from tests.services import free_port

SITE = "https://guideword.example.com"


class Mailbox:
    """It refuses the addresses in `unknown`."""

    def __init__(self):
        self.port, self.messages, self.unknown = free_port(), [], set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.SMTP))
        return "250 OK"

    def take(self):
        taken, self.messages = self.messages, []
        return taken

    def env(self):
        return {
            "GUIDEWORD_URL": SITE,
            "GUIDEWORD_SMTP_HOST": "127.0.0.1",
            "GUIDEWORD_SMTP_PORT": str(self.port),
            "GUIDEWORD_SMTP_SECURITY": "none",
            "GUIDEWORD_MAIL_FROM": "Guideword <guideword@example.com>",
        }

    def use(self, settings, monkeypatch, **more):
        for name, value in (self.env() | more).items():
            monkeypatch.setenv(name, value)
        settings.SITE_URL, settings.SMTP = environment.site_url(), environment.smtp()


@contextmanager
def running(**options):
    mailbox = Mailbox()
    controller = Controller(mailbox, "127.0.0.1", mailbox.port, server_hostname="test", **options)
    controller.start()
    try:
        yield mailbox
    finally:
        controller.stop()
