"""The viewer in Chromium, with a few routes standing in for the web application."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from reliability.drawing import Notes, build_tree, to_svg
from reliability.logic.model import Gate, Model, Op

ROOT = Path(__file__).parents[3]
POLICY = {"Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'"}
# With the application's own styles, which must not disturb the picture.
STYLES = "".join(
    f'<link rel="stylesheet" href="/static/css/{name}.css">'
    for name in ("base", "layout", "parts", "tree")
)
PAGE = f"""<!doctype html><meta charset="utf-8">{STYLES}
<div id="tree" style="height: 640px"></div><script type="module" src="/start.js"></script>"""
START = """import { TreeViewer } from "/static/js/tree/viewer.js";
const post = async (url, data) => {
  const answer = await fetch(url, { method: "POST", body: JSON.stringify(data) });
  if (!answer.ok) throw new Error("The server is busy");
  return answer;
};
window.selections = [];
window.viewer = new TreeViewer(document.querySelector("#tree"), {
  load: async (view) => (await post("/tree", view)).text(),
  search: async (text) => (await post("/search", { text })).json(),
  onSelect: (name) => selections.push(name),
});"""
PLANT = {
    "Top": Gate(Op.OR, ("Left", "Right")),
    "Left": Gate(Op.AND, ("Shared", "Pump 1")),
    "Right": Gate(Op.AND, ("Pump 2", "Shared")),
    "Shared": Gate(Op.OR, ("Power", "Air")),
}


class Site:
    def __init__(self, page):
        self.page = page
        self.broken = False
        self.errors = []
        page.on("pageerror", lambda error: self.errors.append(error))
        page.route("**/*", self.answer)

    def open(self, causes=PLANT, notes=None):
        self.model, self.notes = Model(causes), notes or Notes()
        self.page.goto("http://localhost/")
        expect(self.box("Top")).to_be_visible()
        return self.page

    def answer(self, route):
        path = route.request.url.removeprefix("http://localhost/")
        if path == "":
            route.fulfill(body=PAGE, content_type="text/html", headers=POLICY)
        elif path == "start.js":
            route.fulfill(body=START, content_type="text/javascript")
        elif path == "tree":
            tree = build_tree(self.model, "Top", self.notes, **route.request.post_data_json)
            route.fulfill(body=to_svg(tree), status=503 if self.broken else 200)
        elif path == "search":
            text = route.request.post_data_json["text"]
            route.fulfill(json=[name for name in self.model.below(["Top"]) if text in name])
        else:
            route.fulfill(path=ROOT / path)

    def box(self, name):
        return self.page.locator(f'[data-event="{name}"]:not(.transfer)')

    def place(self, name):
        self.page.evaluate("() => new Promise(requestAnimationFrame)")
        return pytest.approx(self.box(name).locator(".face").bounding_box(), abs=1.5)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)


@pytest.fixture
def site(browser):
    page = browser.new_page(viewport={"width": 1100, "height": 700})
    site = Site(page)
    yield site
    page.close()
    assert site.errors == []


@pytest.mark.parametrize("font", ["Inter", "DejaVu Sans", "monospace", "serif"])
def test_no_text_leaves_its_box_or_meets_another(site, font):
    names = ["W" * 70, "i" * 70, "冷却水ポンプ" * 6, "Щётка насоса" * 3, "مضخة التبريد " * 5]
    names += ["🔥" * 20, "﷽" * 9, "ปั๊มน้ำหล่อเย็น" * 4, "LCV-1001A(-1)", "a long name " * 30]
    bounds = {"probability": 2e-100, "method": "bounds", "lower": 1e-100, "upper": 2e-100}
    figures = {name: {"probability": 2.41e-10} for name in names} | {"Top": bounds}
    vote = Gate(Op.ATLEAST, tuple(names * 2), 10)
    notes = Notes(lambda name: name + ".", figures, {"Top": [0.001]}, {names[0]: names[0]})
    page = site.open({"Top": Gate(Op.OR, (vote, "A"))}, notes)
    page.add_style_tag(content=f"svg text {{ font-family: {font} }}")
    boxes = page.evaluate(
        """() => [...document.querySelectorAll(".box")].map((box) =>
          [...box.querySelectorAll(".face, .box > text, .figure > text")].map((part) => {
            const { x, y, width, height } = part.getBBox();
            return [part.textContent, x, y, x + width, y + height, part.getAttribute("y")];
          }))"""
    )
    assert len(boxes) == 23
    for (_, left, top, right, bottom, _), *lines in boxes:
        ends = {}
        for text, x0, y0, x1, y1, baseline in lines:
            assert ends.get(baseline, left) <= x0 <= x1 <= right, text
            assert top <= y0 <= y1 <= bottom, text
            ends[baseline] = x1


def test_the_keyboard_walks_folds_and_follows_transfers(site):
    page = site.open()
    page.get_by_role("button", name="Fit").focus()
    site.press("Tab", "ArrowDown", "ArrowRight", "ArrowDown", "ArrowRight")
    expect(page.locator(".transfer")).to_be_focused()
    site.press("Enter")
    expect(site.box("Shared")).to_be_focused()
    site.press("Backspace", "ArrowUp", "Enter")
    expect(site.box("Pump 2")).to_have_count(0)
    expect(site.box("Right")).to_be_focused()
    assert page.evaluate("selections")[:4] == ["Left", "Right", "Pump 2", "Shared"]


def test_a_gate_stays_in_place_as_it_folds_and_opens(site):
    site.open()
    place = site.place("Left")
    for count in 0, 1:
        site.box("Left").locator(".toggle").click()
        expect(site.box("Power")).to_have_count(count)
        assert site.place("Left") == place.expected


def test_a_transfer_opens_the_way_to_its_subtree(site):
    page = site.open()
    site.box("Left").locator(".face").dblclick()
    expect(site.box("Shared")).to_have_count(0)
    page.locator(".transfer .jump").click()
    expect(site.box("Shared")).to_have_attribute("aria-selected", "true")


def test_search_finds_events_in_folded_gates(site):
    page = site.open()
    page.get_by_role("button", name="Collapse all").click()
    expect(page.locator(".box")).to_have_count(3)
    page.get_by_role("searchbox").fill("Pump")
    expect(site.box("Pump 1")).to_have_attribute("aria-selected", "true")
    site.press("Enter")
    expect(site.box("Pump 2")).to_have_attribute("aria-selected", "true")
    expect(page.get_by_role("status")).to_have_text("2 of 2")
    expect(page.locator(".match")).to_have_count(2)
    page.get_by_role("searchbox").fill("Valve")
    expect(page.get_by_role("status")).to_have_text("No match")


def test_dragging_pans_without_selecting_and_the_wheel_zooms_at_the_pointer(site):
    page = site.open()
    before = site.place("Left").expected
    page.mouse.move(before["x"] + 5, before["y"] + 5)
    page.mouse.down()
    page.mouse.move(before["x"] + 105, before["y"] + 45, steps=4)
    page.mouse.up()
    assert site.place("Left") == before | {"x": before["x"] + 100, "y": before["y"] + 40}
    assert page.evaluate("selections") == []
    page.mouse.wheel(0, -100)
    expect(page.locator(".scene:not([transform$='scale(1)'])")).to_be_visible()
    after = site.place("Left").expected
    assert after["width"] > 1.1 * before["width"]
    assert after["x"] == pytest.approx(before["x"] + 100, abs=2)


def test_two_fingers_zoom(site):
    page = site.open()
    before = site.place("Top").expected["width"]
    touch = page.context.new_cdp_session(page)
    for kind, x in ("touchStart", 600), ("touchMove", 650), ("touchMove", 700):
        fingers = [{"x": 500, "y": 100, "id": 0}, {"x": x, "y": 100, "id": 1}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert site.place("Top").expected["width"] == pytest.approx(2 * before, rel=0.02)


def test_an_edit_keeps_the_view_the_selection_and_the_focus(site):
    page = site.open()
    site.box("Right").locator(".face").click()
    site.press("-", "Shift+ArrowLeft")
    place = site.place("Right")
    site.model = Model(PLANT | {"Left": Gate(Op.AND, ("Shared", "Pump 1", Gate(Op.NOT, ("New",))))})
    page.evaluate("viewer.refresh()")
    expect(site.box("New")).to_have_count(1)
    assert site.place("Right") == place.expected
    expect(site.box("Right")).to_be_focused()
    expect(site.box("Right")).to_have_attribute("aria-selected", "true")


def test_a_late_answer_does_not_replace_a_newer_one(site):
    page = site.open()
    old, new = (to_svg(build_tree(Model({"Top": name}), "Top", Notes())) for name in ("Old", "New"))
    page.evaluate(
        """async ([old, newer]) => {
          const answers = [];
          viewer.load = () => new Promise((resolve) => answers.push(resolve));
          const [first, second] = [viewer.refresh(), viewer.refresh()];
          answers[1](newer);
          await second;
          answers[0](old);
          await first;
        }""",
        [old, new],
    )
    expect(site.box("New")).to_be_visible()


def test_a_failed_load_says_that_the_picture_is_old(site):
    page = site.open()
    site.broken = True
    page.evaluate("viewer.refresh()")
    expect(page.get_by_role("alert")).to_contain_text("busy. What you see may be out of date.")
    site.broken = False
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_large_tree_opens_legibly_and_any_event_can_be_reached(site):
    gates = {f"G{i}": Gate(Op.OR, tuple(f"G{3 * i + j}" for j in (1, 2, 3))) for i in range(1500)}
    page = site.open({"Top": "G0", **gates})
    assert site.place("Top").expected["width"] > 125
    for name in "G0", "G1", "G2", "G3":
        expect(site.box(name)).to_be_in_viewport()
    page.get_by_role("button", name="Expand all").click()
    expect(page.locator(".outlines")).to_be_attached()
    assert page.locator(".box").count() < 100
    page.evaluate("viewer.select('G4500')")
    expect(site.box("G4500")).to_be_in_viewport(ratio=1)
    assert page.evaluate("selections") == []


def test_the_far_end_of_a_long_chain_can_be_found_and_folded(site):
    gates = {f"G{i}": Gate(Op.OR, (f"P{i}", f"G{i + 1}")) for i in range(3000)}
    page = site.open({"Top": "G0", **gates})
    page.get_by_role("searchbox").fill("G3000")
    expect(site.box("G3000")).to_be_in_viewport(ratio=1)
    site.press("Escape", "ArrowUp", "Enter")
    expect(site.box("G3000")).to_have_count(0)
    expect(site.box("G2999")).to_be_focused()
    expect(site.box("G2999")).to_be_in_viewport(ratio=1)
