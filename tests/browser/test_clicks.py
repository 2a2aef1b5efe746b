"""No click is lost: not to scripts that are still on their way, nor to a colleague's edit."""

from playwright.sync_api import expect


def test_a_click_before_the_scripts_have_come_is_answered_once_they_have(team, visit, server):
    page, held = visit(team[0]), []
    page.route("**/js/page.js", lambda route: held.append(route))
    page.goto(f"{server.url}/", wait_until="commit")
    page.get_by_role("button", name="New study").first.click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    (route,) = held
    route.continue_()
    expect(page.get_by_role("dialog")).to_be_visible()


def test_a_button_is_not_replaced_while_it_is_pressed(team, visit):
    ada = team[0]
    study = ada.new_study("Top = A + B")
    case = ada.call("POST", study + "cases/", {"name": "Before"})
    page = visit(ada, f"{study}cases/{case['id']}/")
    page.get_by_role("button", name="Rename").hover()
    page.mouse.down()
    with page.expect_response(lambda answer: answer.url == page.url and "After" in answer.text()):
        ada.call("PATCH", f"{study}cases/{case['id']}/", case | {"name": "After"})
    page.wait_for_timeout(200)
    page.mouse.up()
    expect(page.get_by_role("dialog")).to_be_visible()
    expect(page.locator("h1")).to_contain_text("After")
