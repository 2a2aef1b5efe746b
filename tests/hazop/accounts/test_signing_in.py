import pytest
from rest_framework.test import APIClient

from hazop.accounts.models import Token, User

PASSWORD = "correct horse battery"


@pytest.fixture
def nina(db):
    return User.objects.create_user("nina", password=PASSWORD)


def sign_in(password, client=None):
    form = {"username": "nina", "password": password}
    return (client or APIClient()).post("/sign-in/", form, format="multipart").status_code


def with_token(token):
    return APIClient().get("/api/v1/studies/", headers={"Authorization": f"Token {token}"})


def test_five_wrong_passwords_close_the_door_to_the_right_one(nina):
    assert [sign_in("wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert sign_in(PASSWORD) == 429


def test_the_right_password_clears_the_count(nina):
    for _ in range(2):
        assert [sign_in("wrong") for _ in range(4)] == [200] * 4
        assert sign_in(PASSWORD) == 302


def test_a_password_is_changed_only_with_the_old_one(nina):
    client = APIClient()
    sign_in(PASSWORD, client)
    new = {"new_password1": "staple of the day", "new_password2": "staple of the day"}
    for old, status in [("wrong", 200), (PASSWORD, 302)]:
        answer = client.post("/account/", new | {"old_password": old}, format="multipart")
        assert answer.status_code == status
    assert sign_in("staple of the day") == 302
    assert client.get("/").status_code == 200


def test_a_token_works_until_it_is_revoked_and_is_never_stored(olga):
    made = olga.post("/api/v1/tokens/", {"name": "Script"}).json()
    assert with_token(made["token"]).status_code == 200
    assert made["token"] not in str(list(Token.objects.values()))
    assert "token" not in olga.get("/api/v1/tokens/").json()[0]
    olga.delete(f"/api/v1/tokens/{made['id']}/")
    assert with_token(made["token"]).status_code == 401


def test_a_disabled_account_loses_its_tokens_and_its_session(olga):
    token = olga.post("/api/v1/tokens/", {"name": "Script"}).json()["token"]
    User.objects.update(is_active=False)
    assert with_token(token).status_code == 401
    assert olga.get("/").status_code == 302


def test_a_session_cannot_write_without_the_csrf_token(nina):
    client = APIClient(enforce_csrf_checks=True)
    client.force_login(nina, "django.contrib.auth.backends.ModelBackend")
    assert client.post("/api/v1/studies/", {"name": "Forged"}).status_code == 403
