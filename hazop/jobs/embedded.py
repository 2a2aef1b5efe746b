"""The queue of an installation without Redis: kombu's SQL transport on an SQLite file."""

import sqlite3
from contextlib import closing
from functools import cached_property
from queue import Empty
from typing import Any

from django.conf import settings
from kombu.transport import sqlalchemy

PREFIX = "sqla+sqlite:///"
WAITING = """SELECT 1 FROM kombu_message JOIN kombu_queue ON kombu_queue.id = queue_id
    WHERE visible AND name = ? LIMIT 1"""


def in_use() -> bool:
    return settings.CELERY_BROKER_URL.startswith(PREFIX)


def _connect() -> sqlite3.Connection:
    path = settings.CELERY_BROKER_URL.removeprefix(PREFIX)
    return sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)


def prepare() -> None:
    with closing(_connect()) as queue:
        queue.execute("PRAGMA journal_mode=WAL")


def delete_delivered() -> None:
    """The transport itself keeps every message for ever."""
    with closing(_connect()) as queue:
        queue.execute("DELETE FROM kombu_message WHERE NOT visible")


class Channel(sqlalchemy.Channel):
    @cached_property
    def _reader(self) -> sqlite3.Connection:
        return _connect()

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        # Kombu's own look takes a write lock and milliseconds, too much for an idle worker.
        if not self._reader.execute(WAITING, [queue]).fetchall():
            raise Empty
        return super()._get(queue)


class Transport(sqlalchemy.Transport):
    Channel = Channel
    # Ignored as an option. The default is a second, which a typist would feel.
    polling_interval = 0.03
