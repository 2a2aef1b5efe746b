"""Two people in two real browsers."""

import pytest
from playwright.sync_api import expect

from tests.browser.editor import figure_on_tree, shows, stored, text, to_end_of
from tests.browser.side import go
from tests.server import eventually

START = "Vessel\nT = A\nU = B\nA = 0.1\nB = 0.2"


@pytest.fixture
def pair(team, visit):
    ada, ben = team
    study = ada.new_study(START, editors=[ben])
    pages = [visit(person, study + "equations/") for person in team]
    for page in pages:
        expect(figure_on_tree(page, "T")).to_have_text("0.100")
    return *pages, lambda: stored(ada, study)


def test_each_sees_the_others_edits_and_figures_and_keeps_their_cursor(pair):
    ada, ben, saved = pair
    to_end_of(ben, 3)
    ben.keyboard.type(" * ")
    expect(ada.locator("#present")).to_have_text("ben · Equations")
    expect(ada.locator("#margin .person")).to_have_text("ben")
    to_end_of(ada, 1)
    ada.keyboard.type("\n# a new line above")
    to_end_of(ada, 5)
    ada.keyboard.type("5")
    shows(ben, "Vessel\n# a new line above\nT = A\nU = B * \nA = 0.15\nB = 0.2")
    ben.keyboard.type("A")
    expect(figure_on_tree(ben, "U")).to_have_text("3.00e-2")
    expect(ada.locator("#margin")).to_contain_text("3.00e-2")

    # Undo takes back Ben's own typing, and none of Ada's.
    for _ in range(8):
        ben.keyboard.press("Control+z")
    shows(ada, "Vessel\n# a new line above\nT = A\nU = B\nA = 0.15\nB = 0.2")
    assert saved() == text(ben)


def test_edits_to_different_lines_of_one_section_merge(pair):
    ada, ben, saved = pair
    ben.context.set_offline(True)
    to_end_of(ben, 3)
    ben.keyboard.type(" + A\nV = B")
    expect(ben.locator("#saving")).to_contain_text("2 changes kept in this browser")
    to_end_of(ada, 2)
    ada.keyboard.type(" * B\nW = A")
    eventually(lambda: "W = A" in saved())
    ben.context.set_offline(False)
    for page in (ada, ben):
        shows(page, "Vessel\nT = A * B\nW = A\nU = B + A\nV = B\nA = 0.1\nB = 0.2")
    assert saved() == text(ada)


@pytest.mark.parametrize(
    ("choice", "kept"),
    [
        ("Keep mine", "T = A + B"),
        ("Take theirs", "T = A * B"),
        ("Keep both", "T = A * B\nT = A + B"),
    ],
)
def test_two_edits_to_one_line_show_both_versions(pair, choice, kept):
    ada, ben, saved = pair
    ben.context.set_offline(True)
    for page, typed in [(ben, " + B"), (ada, " * B")]:
        to_end_of(page, 2)
        page.keyboard.type(typed)
    eventually(lambda: "T = A * B" in saved())
    ben.context.set_offline(False)
    expect(ben.locator(".conflict code")).to_have_text(["T = A + B", "T = A * B"])
    expect(ben.locator(".conflict")).to_contain_text("ada changed line 2")
    ben.get_by_role("button", name=choice).click()
    for page in (ada, ben):
        shows(page, START.replace("T = A", kept))
    expect(ben.locator("#saving")).to_have_text("Saved")
    assert saved() == text(ben)


def test_what_is_typed_offline_outlives_the_page(pair):
    ada, ben, saved = pair
    url, context = ben.url, ben.context
    # Chromium's offline mode would let through the request that a closing page makes.
    ben.evaluate("() => { window.fetch = () => Promise.reject(new TypeError()) }")
    to_end_of(ben, 5)
    ben.keyboard.type("5\nV = T + U")
    expect(ben.locator("#offline")).to_be_visible()
    ben.goto("about:blank")
    assert saved() == START
    context.new_page().goto(url)
    shows(ada, START + "5\nV = T + U")


def test_a_comment_reaches_the_other_who_resolves_it(pair):
    ada, ben, _ = pair
    for page in (ada, ben):
        to_end_of(page, 2)
        page.get_by_role("tab", name="Comments").click()
    ada.get_by_placeholder("Comment on T = A").fill("Is B a cause too?")
    ada.get_by_role("button", name="Comment", exact=True).click()
    expect(ben.locator(".comment")).to_contain_text("Is B a cause too?")
    ben.get_by_role("button", name="Resolve").click()
    expect(ada.locator(".comment")).to_have_count(0)


def test_a_revision_is_approved_and_a_later_change_compared_and_reverted(pair):
    ada, ben, saved = pair
    go(ada, "Revisions")
    ada.get_by_role("button", name="Freeze a revision").click()
    ada.keyboard.type("A\n")
    ada.get_by_role("button", name="Send for review").click()
    ada.get_by_label("Reviewer").select_option("ben")
    ada.get_by_role("button", name="Send", exact=True).click()
    expect(ada.locator("main")).to_contain_text("It waits for ben")

    to_end_of(ben, 2)
    ben.keyboard.type(" * B")
    eventually(lambda: "T = A * B" in saved())
    ben.goto(ada.url)
    ben.get_by_role("button", name="Approve").click()
    ben.locator("#approve").get_by_role("button", name="Approve").click()
    expect(ada.locator("main")).to_contain_text("Approved by ben")

    ada.get_by_role("link", name="Compare with now").click()
    expect(ada.locator("main")).to_contain_text("down, × 0.2")
    go(ben, "History")
    ben.get_by_role("row").filter(has_text="changed equation").get_by_role("button").click()
    expect(ada.locator("main")).to_contain_text("Nothing was edited")
    assert saved() == START
