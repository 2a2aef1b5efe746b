"""A restore under a page that is open."""

import pytest
from playwright.sync_api import expect

from tests import services
from tests.browser.editor import to_end_of
from tests.installations import guideword
from tests.server import Server
from tests.services import eventually


@pytest.fixture
def own_server(tmp_path):
    server = Server(tmp_path, env=services.production() if services.PRODUCTION else {})
    yield server
    server.stop()


@pytest.mark.slow
def test_an_open_editor_neither_shows_nor_saves_what_a_restore_has_replaced(own_server, browser):
    server = own_server
    where, (ada,) = ("--data", server.folder), server.add_people("ada")
    study = ada.new_study("A = 0.1")

    def lines():
        return ada.call("GET", study + "equations/")

    def change(text):
        (line,) = lines()
        ada.call("PATCH", f"{study}equations/{line['id']}/", line | {"text": text})

    def type_at_the_end(text):
        to_end_of(page, 1)
        page.keyboard.type(text)

    backup = guideword("backup", "-", *where, env=server.env).stdout
    change("A = 0.2")
    with browser.new_context() as context:
        page = context.new_page()
        ada.sign_in(page)
        page.goto(f"{server.url}/{study}equations/")
        editor = page.locator(".ace_content")
        expect(editor).to_contain_text("A = 0.2")

        guideword("restore", "-", "--replace", *where, env=server.env, input=backup)
        expect(page.locator("#restored")).to_contain_text("restored from a backup")
        # The line has again the version that the page knows, with other contents.
        change("A = 0.3")
        ada.sign_in(other := context.new_page())
        other.close()
        with page.expect_response(lambda answer: answer.url.endswith("/edits/")) as sent:
            type_at_the_end("5")
        assert sent.value.status == 412

        with page.expect_navigation():
            page.get_by_role("button", name="Reload").click()
        expect(editor).to_contain_text("A = 0.3")
        type_at_the_end("7")
        eventually(lambda: [line["text"] for line in lines()] == ["A = 0.37"])
    assert "Traceback" not in server.log.read_text()
