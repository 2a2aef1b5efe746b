"""Single sign-on and the rate limit, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests import provider as providers
from tests.browser.editor import stored, to_end_of
from tests.server import Server
from tests.services import eventually, free_port


@pytest.mark.filterwarnings("ignore:get_jwt_config")
@pytest.mark.slow
def test_the_first_account_and_an_old_one_sign_in_through_the_provider(browser, tmp_path, request):
    with providers.running() as provider, browser.new_context() as context:
        port = free_port()
        server = Server(tmp_path, port=port, env=provider.register(f"http://127.0.0.1:{port}"))
        request.addfinalizer(server.stop)
        # The provider's page names a style sheet on another site.
        context.route(lambda url: "//127.0.0.1:" not in url[:18], lambda route: route.abort())
        provider.add("n-1", preferred_username="nina", name="Nina Berg")
        page = context.new_page()

        def authorize(subject):
            page.get_by_placeholder("sub").fill(subject)
            page.get_by_role("button", name="Authorize").click()

        page.goto(server.first_link)
        page.get_by_role("button", name="Continue with Acme ID").click()
        authorize("n-1")
        expect(page.locator(".top summary")).to_have_text("Nina Berg")

        context.clear_cookies()
        server.add_people("ada")[0].sign_in(page)
        page.goto(f"{server.url}/account/")
        page.get_by_role("button", name="Link this account").click()
        authorize("a-1")
        expect(page.get_by_text("You can now sign in with Acme ID.")).to_be_visible()

        context.clear_cookies()
        page.goto(f"{server.url}/account/")
        page.get_by_role("link", name="Sign in with Acme ID").click()
        authorize("a-1")
        expect(page.get_by_text("You are signed in as ada.")).to_be_visible()


def test_what_is_typed_past_the_rate_limit_is_kept_and_sent_later(team, visit):
    study = team[0].new_study("A = 0.1")
    page = visit(team[0], study + "equations/")
    refusal = {"detail": "Try again in 2 seconds."}
    page.route("**/edits/", lambda route: route.fulfill(status=429, json=refusal))
    to_end_of(page, 1)
    page.keyboard.type("5")
    expect(page.locator("#saving")).to_contain_text("Try again in 2 seconds.")
    assert stored(team[0], study) == "A = 0.1"
    page.unroute("**/edits/")
    eventually(lambda: stored(team[0], study) == "A = 0.15")
