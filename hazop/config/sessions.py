"""Django's sessions and sign-in, with the two queries that every request makes compiled once."""

from datetime import datetime
from typing import Any

from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from hazop.accounts.models import User
from hazop.records.prepared import prepared

BACKEND = f"{__name__}.Backend"


@prepared
def _session(key: str, now: datetime) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key, expire_date__gt=now)


class SessionStore(db.SessionStore):
    def _get_session_from_db(self) -> Session | None:
        found = next(iter(_session(self.session_key, timezone.now())), None)
        if found is None:
            self._session_key = None
        return found

    def load(self) -> dict[str, Any]:
        data = super().load()
        # Every session is served by ours, also one that names Django's own.
        return data | {BACKEND_SESSION_KEY: BACKEND} if BACKEND_SESSION_KEY in data else data


@prepared
def _active_user(pk: int) -> QuerySet[User]:
    return User.objects.filter(pk=pk, is_active=True)


class Backend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return next(iter(_active_user(user_id)), None)
