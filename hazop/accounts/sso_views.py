"""The two ends of the way through the sign-in provider."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_GET, require_http_methods

from hazop.accounts import identities, oidc, services
from hazop.accounts.models import Invitation
from hazop.accounts.oidc import Provider, Refused


def _step(view: Callable[[HttpRequest, Provider], HttpResponse]) -> Callable[..., HttpResponse]:
    @login_not_required
    @wraps(view)
    def step(request: HttpRequest) -> HttpResponse:
        if not (at := oidc.provider()):
            return redirect("sign-in")
        try:
            return view(request, at)
        except Refused as error:
            return render(request, "accounts/refused.html", {"why": error}, status=error.status)

    return step


@require_http_methods(["GET", "POST"])
@_step
def start(request: HttpRequest, at: Provider) -> HttpResponse:
    """GET signs in. To link an account takes a POST, which no other site can forge."""
    back = services.address(request, reverse("sso-back"))
    intent: dict[str, Any]
    if request.method == "GET":
        target = request.GET.get("next", "")
        is_ours = url_has_allowed_host_and_scheme(target, request.get_host(), request.is_secure())
        intent = {"next": target if is_ours and target.startswith(("/", "http")) else "/"}
        return redirect(oidc.begin(request, at, back, intent))
    if "invitation" in request.POST:
        intent = {"invitation": _invitation(services.digest(request.POST["invitation"])).digest}
    elif request.user.is_authenticated:
        intent = {"link": request.user.pk}
    else:
        return redirect(f"{reverse(settings.LOGIN_URL)}?next={reverse('account')}")
    # The content policy lets no form lead to another site, even by a redirect.
    url = oidc.begin(request, at, back, intent)
    response = render(request, "accounts/leaving.html", {"url": url, "provider": at})
    response["Refresh"] = f"0; url={url}"
    return response


@require_GET
@_step
def back(request: HttpRequest, at: Provider) -> HttpResponse:
    claims, intent = oidc.finish(request, at)
    try:
        if "link" in intent:
            if not request.user.is_authenticated or request.user.pk != intent["link"]:
                raise Refused("You were signed out on the way. Sign in, and link it again.")
            identities.link(at, claims, request.user)
            messages.success(request, f"You can now sign in with {at.name}.")
            return redirect("account")
        if "invitation" in intent:
            user = identities.accept(at, claims, _invitation(intent["invitation"]))
        else:
            user = identities.account_of(at, claims)
    except IntegrityError as error:
        raise Refused("Another sign-in took this name at the same time. Try again.", 409) from error
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    return redirect(intent.get("next", "/"))


def _invitation(digest: str) -> Invitation:
    if invitation := services.open_invitations().filter(digest=digest).first():
        return invitation
    raise Refused("This link no longer works. Ask an administrator for another.", 404)
