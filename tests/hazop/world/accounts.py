from hazop.accounts import services
from hazop.accounts.models import Invitation, User
from tests.hazop.world import ADMIN, ANYONE, HERSELF, USER, Rule


def secret(world):
    return {"secret": services.invite().split("/")[2]}


def someone(world):
    return {"pk": User.objects.get(username="person1").pk}


RULES = {
    "sign-in": Rule(ANYONE, ANYONE),
    "sso": Rule(ANYONE, ANYONE),
    "sso-back": Rule(ANYONE),
    "sign-out": Rule(None, USER),
    "join": Rule(ANYONE, ANYONE, secret),
    "account": Rule(USER, USER),
    "people": Rule(ADMIN),
    "api:schema": Rule(ANYONE),
    "api:docs": Rule(ANYONE),
    "api:account": Rule(USER, USER),
    "api:identity": Rule(None, USER),
    "api:tokens-list": Rule(USER, USER),
    "api:tokens-detail": Rule(None, HERSELF, lambda w: {"pk": w.olga.user.tokens.first().pk}),
    "api:invitations-list": Rule(ADMIN, ADMIN),
    "api:invitations-detail": Rule(None, ADMIN, lambda w: {"pk": Invitation.objects.first().pk}),
    "api:users-list": Rule(ADMIN),
    "api:users-detail": Rule(None, ADMIN, someone),
    "api:users-reset": Rule(None, ADMIN, someone),
}


def fill(world, n):
    User.objects.filter(username="olga").update(is_superuser=True)
    person = User.objects.create(username=f"person{n}", name=world.text(n))
    services.invite(user=person)
    world.post("/api/v1/invitations/", {"note": world.text(n)})
    world.post("/api/v1/tokens/", {"name": world.text(n)})
