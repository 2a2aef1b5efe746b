from contextlib import suppress

from django.http import HttpRequest
from django.utils import timezone
from drf_spectacular.authentication import TokenScheme
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from hazop.accounts.models import Token, User
from hazop.accounts.services import digest


class PageRequest(HttpRequest):
    """A request past the sign-in check."""

    user: User


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: HttpRequest) -> tuple[User, Token] | None:
        # Kept on the request, since the rate limit asks before the API does.
        if not (found := request.META.get("guideword.token")):
            found = request.META["guideword.token"] = super().authenticate(request)
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.select_related("user").filter(user__is_active=True)
        token = tokens.filter(digest=digest(key)).first()
        if token is None:
            raise AuthenticationFailed("This token is unknown, or has been revoked.")
        if token.used != (today := timezone.localdate()):
            Token.objects.filter(pk=token.pk).update(used=today)
        return token.user, token


def caller(request: HttpRequest) -> User | None:
    """Who holds the request's token, or else its session."""
    with suppress(AuthenticationFailed):
        if found := TokenAuthentication().authenticate(request):
            return found[0]
    return request.user if request.user.is_authenticated else None


class DocumentedToken(TokenScheme):
    target_class = "hazop.accounts.authentication.TokenAuthentication"
