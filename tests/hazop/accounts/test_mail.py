"""Invitations through a real mail server."""

import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from hazop.accounts.models import Invitation, User
from tests import smtp
from tests.services import free_port


@pytest.fixture
def invite(olga):
    User.objects.update(is_superuser=True, name="Olga O’Hara & Søn")
    return lambda email="nina@example.com": olga.post("/api/v1/invitations/", {"email": email})


@pytest.fixture
def mailbox(settings, monkeypatch):
    with smtp.running() as mailbox:
        mailbox.use(settings, monkeypatch)
        yield mailbox


def test_a_mailed_link_makes_an_account_with_that_address(mailbox, invite, client):
    link = invite().json()["link"]
    (message,) = mailbox.take()
    assert (message["To"], message["From"]) == (
        "nina@example.com",
        mailbox.env()["GUIDEWORD_MAIL_FROM"],
    )
    assert link.startswith(f"{smtp.SITE}/join/") and link in message.get_content().split()
    assert "Olga O’Hara & Søn invites you" in message.get_content()
    form = {"username": "nina", "password1": "staple of the day", "password2": "staple of the day"}
    client.post(link.removeprefix(smtp.SITE), form)
    assert User.objects.get(username="nina").email == "nina@example.com"


def test_a_failure_is_shown_and_the_link_still_works(mailbox, invite, olga, client, settings):
    mailbox.unknown.add("nina@example.com")
    unknown = invite().json()
    settings.SMTP = settings.SMTP | {"port": free_port()}
    down = invite().json()
    page = olga.get("/people/").text
    for answer, why in (unknown, "550 No such mailbox"), (down, "cannot be reached"):
        assert why in answer["mail_error"] and why in page
        assert client.get(answer["link"].removeprefix(smtp.SITE)).status_code == 200


def test_an_address_cannot_carry_a_header(mailbox, invite):
    assert invite("nina@example.com\nBcc: otto@example.com").status_code == 400
    assert not mailbox.take()


def test_with_no_mail_server_an_address_is_refused(invite):
    assert "sends no e-mail" in invite().json()["email"][0]
    assert not Invitation.objects.exists()


@pytest.fixture
def certificate(tmp_path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=test")
    life = (now - timedelta(1), now + timedelta(1))
    made = x509.CertificateBuilder(name, name, key.public_key(), 1, *life)
    names = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    made = made.add_extension(names, False).sign(key, hashes.SHA256())
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    path = tmp_path / "certificate.pem"
    path.write_bytes(
        made.public_bytes(pem) + key.private_bytes(pem, form, serialization.NoEncryption())
    )
    return path


@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize(("security", "option"), [("", "tls_context"), ("tls", "ssl_context")])
def test_the_password_goes_only_to_a_trusted_server(
    invite, certificate, settings, monkeypatch, security, option
):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate)
    given = []

    def check(server, session, envelope, mechanism, data):
        given.append(tuple(data))
        return AuthResult(success=True)

    with smtp.running(**{option: context}, authenticator=check, auth_require_tls=False) as mailbox:
        login = {"GUIDEWORD_SMTP_USER": "plant", "GUIDEWORD_SMTP_PASSWORD": "secret"}
        mailbox.use(settings, monkeypatch, GUIDEWORD_SMTP_SECURITY=security, **login)
        assert "certificate verify failed" in invite().json()["mail_error"] and not given
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert invite().json()["mail_error"] == ""
        assert given == [(b"plant", b"secret")] and len(mailbox.take()) == 1
