"""No click is lost: not to scripts that are still on their way, nor to a colleague's edit."""

from contextlib import contextmanager

from playwright.sync_api import expect


@contextmanager
def before_its_scripts(page, url):
    held = []
    page.route("**/js/page.js", lambda route: held.append(route))
    page.goto(url, wait_until="commit")
    yield
    (route,) = held
    route.continue_()


def test_a_click_before_the_scripts_have_come_is_answered_once_they_have(team, visit):
    page = visit(team[0])
    with before_its_scripts(page, page.url):
        page.get_by_role("button", name="New study").first.click()
        expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_role("dialog")).to_be_visible()


def test_so_is_a_file_that_is_chosen_then(team, visit):
    page = visit(team[0], team[0].new_study("Top = A") + "worksheet/import/")
    sheet = b"node,deviation,cause\nTank,High level,Valve sticks\n"
    file = {"name": "hazop.csv", "mimeType": "text/csv", "buffer": sheet}
    with before_its_scripts(page, page.url):
        page.get_by_label("File").first.set_input_files(file)
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_enabled()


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
