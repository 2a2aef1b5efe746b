"""Which account a person at the provider has. Only issuer and subject ever decide that."""

import re
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.db.models import Q

from hazop.accounts import services
from hazop.accounts.models import Identity, Invitation, User
from hazop.accounts.oidc import Provider, Refused

Claims = dict[str, Any]


@transaction.atomic
def account_of(at: Provider, claims: Claims) -> User:
    if user := _known(at, claims):
        return _active(user)
    username, email = _username(claims), _email(claims)
    alike = Q(username__iexact=username) | (Q(email__iexact=email) if email else Q())
    # A second account for one person would take the identity that the first one needs.
    taken = User.objects.filter(alike).exclude(identity__issuer=at.issuer).exists()
    if taken or not at.new_accounts:
        raise Refused(
            f"No account here is linked to {_label(claims)}. If you have an account, sign in with "
            "its password and link it on the Account page. If not, ask an administrator for an "
            "invitation."
        )
    user = _new_user(claims)
    services.save(user)
    link(at, claims, user)
    return user


@transaction.atomic
def accept(at: Provider, claims: Claims, invitation: Invitation) -> User:
    """Use an invitation up, with the provider in place of a password."""
    user = _active(invitation.user or _known(at, claims) or _new_user(claims))
    services.accept(invitation, user)
    link(at, claims, user)
    return user


def link(at: Provider, claims: Claims, user: User) -> None:
    """This replaces any identity that the account had."""
    if (other := _known(at, claims)) and other != user:
        raise Refused(f"{_label(claims)} is already linked to the account {other.username}.", 409)
    fields = {"issuer": at.issuer, "subject": claims["sub"], "label": _label(claims)}
    Identity.objects.update_or_create(user=user, defaults=fields)


def _known(at: Provider, claims: Claims) -> User | None:
    return User.objects.filter(identity__issuer=at.issuer, identity__subject=claims["sub"]).first()


def _active(user: User) -> User:
    if not user.is_active:
        raise Refused("Your account is disabled. An administrator can enable it.")
    return user


def _new_user(claims: Claims) -> User:
    stem = _username(claims)
    names = (f"{stem}{n if n > 1 else ''}" for n in count(1))
    free = next(name for name in names if not User.objects.filter(username__iexact=name).exists())
    user = User(username=free, name=_text(claims, "name"), email=_email(claims))
    user.set_unusable_password()
    return user


def _text(claims: Claims, *names: str) -> str:
    """The first of these claims that holds text, cut to fit an account."""
    given = (claims[name] for name in names if isinstance(claims.get(name), str))
    clean = ("".join(filter(str.isprintable, text)).strip() for text in given)
    return next(filter(None, clean), "")[:150]


def _label(claims: Claims) -> str:
    return _text(claims, "email", "preferred_username", "name", "sub")


def _username(claims: Claims) -> str:
    given = User.normalize_username(_text(claims, "preferred_username", "email", "name"))
    return re.sub(r"[^\w.+-]+", ".", given.partition("@")[0]).strip(".").lower()[:60] or "person"


def _email(claims: Claims) -> str:
    """It is only a place to send reminders to."""
    try:
        validate_email(email := _text(claims, "email"))
    except ValidationError:
        return ""
    return "" if claims.get("email_verified") in (False, "false") else email
