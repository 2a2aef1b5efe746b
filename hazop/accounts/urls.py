from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from hazop.accounts import views
from hazop.accounts.api import Account, Invitations, Tokens, Users

urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<str:secret>/", views.join, name="join"),
    path("account/", views.account, name="account"),
    path("people/", views.people, name="people"),
]

router = SimpleRouter(use_regex_path=False)
router.register("tokens", Tokens, "tokens")
router.register("invitations", Invitations, "invitations")
router.register("users", Users, "users")
api = [path("account/", Account.as_view(), name="account"), *router.urls]
