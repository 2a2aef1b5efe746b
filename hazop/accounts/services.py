import hashlib
import secrets
from collections.abc import Callable
from datetime import timedelta

from axes.utils import reset as unlock
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.urls import resolve, reverse
from django.utils import timezone

from hazop.accounts import mail, oidc
from hazop.accounts.models import Identity, Invitation, Token, User

INVITATION_LIFE = timedelta(days=7)
FIRST = "The first account"
# What other apps do for each new account.
WELCOMES: list[Callable[[User], None]] = []


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def address(request: HttpRequest, path: str) -> str:
    """A link that works from outside."""
    return settings.SITE_URL + path if settings.SITE_URL else request.build_absolute_uri(path)


@transaction.atomic
def add_user(username: str, *, admin: bool = False) -> User:
    user = User(username=username, is_superuser=admin)
    user.set_unusable_password()
    user.full_clean()
    save(user)
    return user


def save(user: User) -> None:
    is_new = user.pk is None
    user.save()
    for welcome in WELCOMES if is_new else ():
        welcome(user)


def make_token(user: User, name: str) -> tuple[Token, str]:
    secret = secrets.token_hex(20)
    return Token.objects.create(user=user, name=name, digest=digest(secret)), secret


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires__gt=timezone.now()).order_by("pk")


def invite(
    *, note: str = "", admin: bool = False, user: User | None = None, email: str = ""
) -> str:
    """The path of a new link. A user's earlier links stop working."""
    if user:
        Invitation.objects.filter(user=user).delete()
    secret = secrets.token_urlsafe(24)
    expires = timezone.now() + INVITATION_LIFE
    Invitation.objects.create(
        digest=digest(secret), note=note, admin=admin, user=user, expires=expires, email=email
    )
    return reverse("join", args=[secret])


def mail_invitation(path: str, email: str, sender: User) -> str:
    """Gives the reason if it was not sent, which the invitation keeps. The link works even so."""
    context = {"sender": sender, "path": path}
    error = mail.send(email, "Your invitation to Guideword", "accounts/invitation.txt", context)
    secret = resolve(path).kwargs["secret"]
    Invitation.objects.filter(digest=digest(secret)).update(mail_error=error)
    return error


def identities() -> QuerySet[Identity]:
    """Those with which people can sign in: an earlier provider's are of no use."""
    at = oidc.provider()
    return Identity.objects.filter(issuer=at.issuer) if at else Identity.objects.none()


def first_invitation() -> str | None:
    """A link for an administrator, so long as there is none who can sign in."""
    Invitation.objects.filter(note=FIRST).delete()
    admins = User.objects.filter(is_superuser=True, is_active=True)
    if identities().filter(user__in=admins) or any(each.has_usable_password() for each in admins):
        return None
    return invite(note=FIRST, admin=True)


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Save a new or changed account, and use the link up."""
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise Http404
    user.is_superuser |= invitation.admin
    user.email = user.email or invitation.email
    save(user)
    unlock(username=user.username)
