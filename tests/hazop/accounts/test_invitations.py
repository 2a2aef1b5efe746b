from datetime import timedelta

import pytest
from django.utils import timezone
from rest_framework.test import APIClient

from hazop.accounts import services
from hazop.accounts.forms import PASSWORD_RULES
from hazop.accounts.models import EXAMPLES_AUTHOR, Invitation, User

PASSWORD = "correct horse battery"


def join(link, username="nina", password=PASSWORD):
    client = APIClient()
    form = {"username": username, "password1": password, "password2": password}
    form |= {"new_password1": password, "new_password2": password}
    return client, client.post(link, form, format="multipart")


@pytest.fixture
def admin(olga):
    User.objects.filter(username="olga").update(is_superuser=True)
    return olga


def test_the_first_link_makes_an_administrator_and_works_once(db):
    link = services.first_invitation()
    client, answer = join(link)
    assert answer.status_code == 302
    assert client.get("/people/").status_code == 200
    assert join(link, "second")[1].status_code == 404
    assert services.first_invitation() is None


def test_a_new_first_link_ends_the_one_before(db):
    earlier = services.first_invitation()
    services.first_invitation()
    assert join(earlier)[1].status_code == 404


def test_an_invitation_makes_an_ordinary_account(admin):
    client, _ = join(admin.post("/api/v1/invitations/", {"note": "Nina"}).json()["link"])
    assert client.get("/").status_code == 200
    assert client.get("/people/").status_code == 403


def test_an_expired_link_is_refused(db):
    link = services.invite()
    Invitation.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert join(link)[1].status_code == 404


def test_a_weak_password_or_a_taken_name_leaves_the_link_unused(olga):
    link = services.invite()
    refused = join(link, password="password")[1].text
    assert "too common" in refused and PASSWORD_RULES in refused
    assert b"already exists" in join(link, "OLGA")[1].content
    assert join(link)[1].status_code == 302


def test_a_reset_link_sets_a_password_and_ends_other_sessions(admin, eddie):
    link = admin.post(f"/api/v1/users/{eddie.user.pk}/reset/").json()["link"]
    join(link)
    assert User.objects.get(username="eddie").check_password(PASSWORD)
    assert eddie.get("/").status_code == 302


def test_an_administrator_sees_no_study_for_being_one(study, otto):
    User.objects.filter(username="otto").update(is_superuser=True)
    assert otto.get(study.api_url).status_code == 404


def test_an_administrator_cannot_lock_herself_out(admin):
    for change in ({"admin": False}, {"active": False}):
        assert admin.patch(f"/api/v1/users/{admin.user.pk}/", change).status_code == 400


def test_the_page_of_people_says_when_a_link_would_not_reach_a_colleague(admin, settings):
    settings.SITE_URL = "http://127.0.0.1:8000"
    assert "only on this computer" in admin.get("/people/").text
    settings.SITE_URL = "https://hazop.example.com"
    assert "only on this computer" not in admin.get("/people/").text


def test_the_author_of_the_examples_is_not_listed_as_a_person(admin):
    User.objects.create(username=EXAMPLES_AUTHOR, is_active=False)
    assert EXAMPLES_AUTHOR not in admin.get("/people/").text
