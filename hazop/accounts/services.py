import hashlib
import secrets
from collections.abc import Callable
from datetime import timedelta

from axes.utils import reset as unlock
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse
from django.utils import timezone

from hazop.accounts.models import Invitation, Token, User

INVITATION_LIFE = timedelta(days=7)
FIRST = "The first account"
# What other apps do for each new account.
WELCOMES: list[Callable[[User], None]] = []


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def add_user(username: str, *, admin: bool = False) -> User:
    user = User(username=username, is_superuser=admin)
    user.set_unusable_password()
    user.full_clean()
    _save(user)
    return user


def _save(user: User) -> None:
    is_new = user.pk is None
    user.save()
    for welcome in WELCOMES if is_new else ():
        welcome(user)


def make_token(user: User, name: str) -> tuple[Token, str]:
    secret = secrets.token_hex(20)
    return Token.objects.create(user=user, name=name, digest=digest(secret)), secret


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires__gt=timezone.now()).order_by("pk")


def invite(*, note: str = "", admin: bool = False, user: User | None = None) -> str:
    """The path of a new link. A user's earlier links stop working."""
    if user:
        Invitation.objects.filter(user=user).delete()
    secret = secrets.token_urlsafe(24)
    expires = timezone.now() + INVITATION_LIFE
    Invitation.objects.create(
        digest=digest(secret), note=note, admin=admin, user=user, expires=expires
    )
    return reverse("join", args=[secret])


def first_invitation() -> str | None:
    """A link for an administrator, so long as there is none who can sign in."""
    Invitation.objects.filter(note=FIRST).delete()
    admins = User.objects.filter(is_superuser=True, is_active=True)
    if any(admin.has_usable_password() for admin in admins):
        return None
    return invite(note=FIRST, admin=True)


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Save a new or changed account, and use the link up."""
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise Http404
    user.is_superuser |= invitation.admin
    _save(user)
    unlock(username=user.username)
