"""Behind a proxy, and with the settings that the environment gives."""

import os
import runpy
import subprocess
import sys

import pytest
from django.test import Client

from hazop.accounts.models import User
from hazop.config import settings as product
from reliability.errors import ReliabilityError

MAIL = {"SMTP_HOST": "127.0.0.1", "MAIL_FROM": "a@example.com", "URL": "https://example.com"}


@pytest.fixture
def configure(settings, monkeypatch):
    def apply(**env):
        for name, value in env.items():
            monkeypatch.setenv(f"GUIDEWORD_{name}", value)
        for name, value in runpy.run_path(product.__file__).items():
            if name.startswith(("SECURE_", "CSRF_", "SESSION_", "PROXIES", "ALLOWED_", "SITE_")):
                setattr(settings, name, value)
        return Client(enforce_csrf_checks=True, headers={"Host": "localhost"})

    return apply


def test_the_deployment_check_is_clean_with_nothing_silenced(tmp_path):
    env = {"GUIDEWORD_HTTPS": "1", "GUIDEWORD_DATA": str(tmp_path)}
    env["DJANGO_SETTINGS_MODULE"] = product.__name__
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(
        command, cwd=product.ASSETS, env=os.environ | env, capture_output=True, text=True
    )
    assert done.stdout == "System check identified no issues (0 silenced).\n", done.stderr


@pytest.mark.parametrize(
    ("proxies", "headers"),
    [
        ("", {}),
        ("1", {}),
        ("", {"X-Forwarded-Proto": "http"}),
        ("1", {"X-Forwarded-Proto": "https"}),
    ],
)
def test_people_sign_in_through_a_proxy_whatever_it_passes_on(db, configure, proxies, headers):
    client = configure(HTTPS="1", PROXIES=proxies, URL="https://plant.example:8443/")
    User.objects.create_user("nina", password="staple")
    headers = headers | {"Host": "plant.example:8443", "Origin": "https://plant.example:8443"}
    page = client.get("/sign-in/", headers=headers)
    assert page["Strict-Transport-Security"].startswith("max-age=31536000")
    form = {"username": "nina", "password": "staple"}
    form["csrfmiddlewaretoken"] = page.cookies["csrftoken"].value
    answer = client.post("/sign-in/", form, headers=headers)
    assert answer.url == "/" and answer.cookies["sessionid"]["secure"]


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("localhost:8000", "localhost:8000", 200),
        ("localhost:8000", "localhost:9000", 403),
        ("plant.example", "plant.example", 403),
    ],
)
def test_a_plain_http_form_counts_only_on_the_server_itself(db, configure, host, origin, status):
    client = configure(HTTPS="1", HOSTS="plant.example")
    form = {"csrfmiddlewaretoken": client.get("/sign-in/").cookies["csrftoken"].value}
    answer = client.post("/sign-in/", form, headers={"Host": host, "Origin": f"http://{origin}"})
    assert answer.status_code == status


def test_plain_http_is_redirected_but_for_the_health_check(db, configure):
    client, plain = configure(HTTPS="1", PROXIES="1"), {"X-Forwarded-Proto": "http"}
    assert client.get("/a/?b", headers=plain).url == "https://localhost/a/?b"
    assert client.get("/healthz", headers=plain).status_code == 503  # no worker runs here


def test_with_no_proxy_nobody_can_claim_https(db, configure):
    answer = configure().get("/sign-in/", headers={"X-Forwarded-Proto": "https"})
    assert not answer.wsgi_request.is_secure()


@pytest.mark.parametrize(
    ("proxies", "chain", "address"),
    [
        ("0", "192.0.2.1", "127.0.0.1"),
        ("1", "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        ("2", "192.0.2.9, 192.0.2.1, 192.0.2.2", "192.0.2.1"),
        ("2", "192.0.2.1", "127.0.0.1"),
        ("1", "192.0.2.1:4711", "192.0.2.1"),
        ("1", "[2001:db8::1]:4711", "2001:db8::1"),
        ("1", "2001:db8::1", "2001:db8::1"),
        ("1", "unknown", "127.0.0.1"),
        ("1", "", "127.0.0.1"),
    ],
)
def test_the_address_is_the_one_that_the_first_proxy_saw(db, configure, proxies, chain, address):
    answer = configure(PROXIES=proxies).get("/sign-in/", headers={"X-Forwarded-For": chain})
    assert answer.wsgi_request.META["REMOTE_ADDR"] == address


@pytest.mark.parametrize(("proxies", "elsewhere"), [(1, 302), (0, 429)])
def test_a_lock_out_follows_the_address_only_behind_a_proxy(
    db, client, settings, proxies, elsewhere
):
    settings.PROXIES = proxies
    User.objects.create_user("nina", password="staple")

    def sign_in(password, address):
        form = {"username": "nina", "password": password}
        return client.post("/sign-in/", form, headers={"X-Forwarded-For": address}).status_code

    assert [sign_in("wrong", "192.0.2.1") for _ in range(5)][-1] == 429
    assert sign_in("staple", "192.0.2.2") == elsewhere


@pytest.mark.parametrize(
    ("env", "words"),
    [
        ({"HTTPS": "please"}, "GUIDEWORD_HTTPS is “please”, but must be 1 or 0"),
        ({"PROXIES": "-1"}, "GUIDEWORD_PROXIES .* a whole number"),
        ({"JOB_SECONDS": "1 min"}, "GUIDEWORD_JOB_SECONDS .* above 0"),
        ({"JOB_MEGABYTES": "0"}, "GUIDEWORD_JOB_MEGABYTES .* above 0"),
        ({"TIME_ZONE": "London"}, "GUIDEWORD_TIME_ZONE .* Europe/London"),
        ({"URL": "plant.example"}, "GUIDEWORD_URL .* such as https://"),
        ({"URL": "https://plant.example/guideword"}, "with no path"),
        ({"URL": "https://plant.example:x"}, "GUIDEWORD_URL"),
        ({"OIDC_ISSUER": "http://id.example"}, "begins with https://"),
        ({"OIDC_ISSUER": "https://id.example"}, "set GUIDEWORD_OIDC_CLIENT_ID too"),
        (MAIL | {"URL": ""}, "set GUIDEWORD_URL too"),
        (MAIL | {"MAIL_FROM": "Guideword"}, "an e-mail address"),
        (MAIL | {"SMTP_SECURITY": "ssl3"}, "starttls, tls or none"),
    ],
)
def test_a_wrong_variable_is_named(configure, env, words):
    with pytest.raises(ReliabilityError, match=words):
        configure(**env)
