"""One server with the examples, as its first account sees it."""

from itertools import permutations
from urllib.parse import urlsplit

import pytest
from django.urls import resolve
from playwright.sync_api import expect

from tests import services
from tests.browser.accessibility import violations
from tests.browser.pages import AMMONIA, BANK, PAGES, Tour, page_routes
from tests.server import Server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    env = services.production() if services.PRODUCTION else {}
    server = Server(tmp_path_factory.mktemp("demo"), "--demo", env=env)
    try:
        tour = Tour(browser, server.url)
        tour.join(server.first_link)
        # The examples have neither, and the pages that list them should not be empty.
        remark = {"event": "RV2(141)", "subject": "RV2(141)", "text": "Is the vent piped away?"}
        tour.call(AMMONIA.format_map(tour.ids) + "comments/", remark)
        change = {"set": tour.ids["set"], "version": 1, "probability": 0.05, "reason": "Our log"}
        tour.call(BANK.format_map(tour.ids) + "proposals/", change)
        yield tour
    finally:
        server.stop()
    assert "Traceback" not in server.log.read_text(), server.log.read_text()


@pytest.fixture
def tour(demo):
    demo.faults.clear()
    yield demo
    assert demo.faults == []


def test_the_list_has_every_page(tour):
    listed = {resolve(urlsplit(tour.address(name)).path).view_name for name in PAGES}
    assert listed == page_routes()


def test_the_checks_find_faults_that_are_planted(tour):
    page = tour.open("search-nothing")
    page.locator("main").evaluate(
        """main => main.insertAdjacentHTML("beforeend",
        '<p style="color: #222">Dim</p><dialog><input></dialog><img alt="" src="/no.png">')"""
    )
    tour.settle(page)
    assert [each.split(",")[0] for each in violations(page)] == ["dark: color-contrast", "label"]
    assert "no.png" in tour.faults.pop()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_opens_with_its_results_and_axe_finds_nothing_serious(tour, name):
    started = []

    def note(request):
        started.extend([request.post_data] * (request.method == "POST" and "/jobs/" in request.url))

    tour.page.on("request", note)
    page = tour.open(name)
    tour.page.remove_listener("request", note)
    assert started == []
    assert page.locator(".job-panel:visible:has(.result:empty)").count() == 0
    assert page.locator(".top").get_by_role("link", name="Help").is_visible()
    assert violations(page) == []


def test_every_job_of_the_examples_ends_well_and_is_current(tour):
    jobs = [job for job in tour.jobs() if job["analysis"] != "probability"]
    assert {"simulation", "cut-sets", "compare-cases"} < {job["analysis"] for job in jobs}
    assert [job for job in jobs if job["state"] != "done" or job["stale"]] == []


def test_search_leads_from_the_keyboard_to_an_event_an_action_and_a_deviation(tour):
    page = tour.open("equations")

    def seek(shortcut, text, first):
        page.keyboard.press(shortcut)
        page.keyboard.type(text)
        expect(page.locator("#suggested .hit").first).to_contain_text(first)

    def take():
        page.keyboard.press("ArrowDown")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        tour.settle(page)

    seek("Control+k", "lal1 (fd)", "LAL1(FD)")
    assert violations(page, unfold=False) == []
    take()
    expect(page.locator("#event h2")).to_have_text("LAL1(FD)")
    expect(page.locator("#tree [aria-selected=true]").first).to_be_in_viewport()
    expect(page.locator("#tree [aria-selected=true]").first).to_contain_text("LAL1(FD)")

    seek("/", "non-return line 2", "Assess a non-return valve")
    take()
    expect(page.locator("tr[aria-current]")).to_contain_text("Assess a non-return valve")

    seek("/", "vented through", "Ammonia gas is vented")
    take()
    expect(page.locator("main [aria-selected=true]").first).to_contain_text("gas is vented")

    seek("Control+k", "star.bus 4(loss)", "Star.Bus 4(loss)")
    take()
    expect(page.locator("#tree [aria-selected=true]").first).to_contain_text("Bus 4(loss)")

    seek("/", "relief valve", "elief valve")
    page.keyboard.press("Escape")
    expect(page.locator("#suggested")).to_be_hidden()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Search for “relief valve”")).to_be_visible()


@pytest.mark.parametrize("name", ["flow-failure-modes", "compare-networks"])
def test_enlarged_names_in_a_diagram_do_not_run_into_each_other(tour, name):
    words = tour.open(name).locator(".node.marked .name")
    boxes = words.evaluate_all("all => all.map(one => one.getBoundingClientRect().toJSON())")
    assert len(boxes) > 20
    for a, b in permutations(boxes, 2):
        assert not (a["left"] <= b["left"] < a["right"] and abs(a["top"] - b["top"]) < 4)


def test_help_opens_at_the_pages_section_and_leaves_what_was_typed(tour):
    page = tour.open("account")
    field = page.locator("main input[name=name]").first
    field.fill("Half a na")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Help", exact=True).click()
    expect(opened.value.locator("h2:target")).to_have_text("Accounts")
    opened.value.close()
    expect(field).to_have_value("Half a na")


def test_help_follows_the_analysis_that_is_open_under_a_tree(tour):
    page = tour.open("importance")
    link = page.get_by_role("link", name="Help", exact=True)
    expect(link).to_have_attribute("href", "/help/analyses/#importance")
    page.locator("#analyses").get_by_role("button", name="Close").click()
    expect(link).to_have_attribute("href", f"{tour.url}/help/analyses/#the-fault-tree")


def test_the_side_navigation_fits_a_laptop_and_the_keyboard_reaches_all_of_it(tour):
    # What a browser leaves of a screen that is 768 high.
    page = tour.open("revisions", {"width": 1366, "height": 660})
    side = page.get_by_role("navigation", name="Study")
    expect(side.get_by_role("link", name="Revisions")).to_be_visible()
    side.get_by_role("link", name="Summary").focus()
    reached = set()
    while (focused := side.locator(":focus")).count():
        if focused.evaluate("one => one.matches('details:not([open]) > summary')"):
            page.keyboard.press("Enter")
            assert side.evaluate("side => side.scrollHeight <= side.clientHeight")
        reached.add(focused.get_attribute("href"))
        page.keyboard.press("Tab")
    assert len(reached - {None}) == side.locator("a").count() > 20
