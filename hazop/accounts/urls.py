from django.contrib.auth.views import LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from hazop.accounts import sso_views, views
from hazop.accounts.api import Account, Invitations, OwnIdentity, Tokens, Users

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sso/", sso_views.start, name="sso"),
    path("sso/back/", sso_views.back, name="sso-back"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<str:secret>/", views.join, name="join"),
    path("account/", views.account, name="account"),
    path("people/", views.people, name="people"),
]

router = SimpleRouter(use_regex_path=False)
router.register("tokens", Tokens, "tokens")
router.register("invitations", Invitations, "invitations")
router.register("users", Users, "users")
api = [
    path("account/", Account.as_view(), name="account"),
    path("account/identity/", OwnIdentity.as_view(), name="identity"),
    *router.urls,
]
