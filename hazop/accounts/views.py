from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from hazop.accounts import mail, oidc, services
from hazop.accounts.authentication import PageRequest
from hazop.accounts.forms import JoinForm, SignInForm, shorten_hints
from hazop.accounts.models import EXAMPLES_AUTHOR, User


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(provider=oidc.provider(), **context)


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = services.open_invitations().filter(digest=services.digest(secret)).first()
    if invitation is None or (invitation.user and not invitation.user.is_active):
        return render(request, "accounts/used_link.html", status=404)
    typed = request.POST if request.method == "POST" else None
    form = SetPasswordForm(invitation.user, typed) if invitation.user else JoinForm(typed)
    shorten_hints(form)
    if form.is_valid():
        user = form.save(commit=False)
        services.accept(invitation, user)
        login(request, user, "django.contrib.auth.backends.ModelBackend")
        return redirect("/")
    context = {"form": form, "invitation": invitation, "secret": secret}
    return render(request, "accounts/join.html", context | {"provider": oidc.provider()})


def account(request: PageRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST if request.method == "POST" else None)
    form.fields["old_password"].widget.attrs.pop("autofocus")
    shorten_hints(form)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed.")
        return redirect("account")
    context = {
        "form": form,
        "tokens": request.user.tokens.order_by("pk"),
        "provider": oidc.provider(),
        "identity": services.identities().filter(user=request.user).first(),
        "mails": mail.is_set_up(),
    }
    return render(request, "accounts/account.html", context)


@require_safe
def people(request: PageRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied("Only an administrator manages accounts.")
    context = {
        "people": User.objects.exclude(username=EXAMPLES_AUTHOR).order_by("username"),
        "local": urlsplit(services.address(request, "/")).hostname
        in ("localhost", "127.0.0.1", "::1"),
        "invitations": services.open_invitations().select_related("user"),
        "linked": set(services.identities().values_list("user", flat=True)),
        "mails": mail.is_set_up(),
    }
    return render(request, "accounts/people.html", context)
