"""The tutorial, followed in Chromium. What is typed and what is expected come from its text."""

import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser import editor
from tests.browser.side import go
from tests.docs.pages import fences, rounds_to, tables, text_of


class Step:
    """A numbered section. It names controls in bold, and quotes what is typed or read."""

    def __init__(self, page, number):
        section = re.search(rf"(?s)\n## {number}\. .*?(?=\n## )", text_of("tutorial"))[0]
        prose = re.sub(r"(?s)```.*?```|\n\|[^\n]*", "", section)
        self.page, self._names = page, re.findall(r"\*\*(.+?)\*\*", prose)
        self.quoted = re.findall(r"`(.+?)`", prose)

    def named(self, name):
        assert name in self._names
        return name

    def open(self, name):
        with self.page.expect_navigation():
            go(self.page, self.named(name))

    def choose(self, name):
        self.page.get_by_role("button", name=self.named(name)).filter(visible=True).first.click()

    def fill(self, label, text):
        self.page.get_by_role("dialog").get_by_label(label).fill(text)


def test_its_figures_follow_from_its_values():
    transmitter = switch = 0.02
    valve, operator = 0.03, 0.1
    high = 1 - (1 - transmitter) * (1 - valve)
    overflow = transmitter + (1 - transmitter) * valve * operator
    deaf = 1 - (1 - switch) * (1 - operator)
    *figures, share = Step(None, 4).quoted
    assert all(map(rounds_to, figures, [overflow, high, deaf]))
    assert rounds_to(share.rstrip("%"), 100 * (1 - valve * operator / overflow))
    assert rounds_to(Step(None, 5).quoted[-1].removeprefix("1 in "), 1 / overflow)
    assert rounds_to(Step(None, 6).quoted[-1], high * deaf)


def test_a_newcomer_follows_it_from_an_empty_study_to_a_report(team, visit):
    page = visit(team[0])
    for number, follow in enumerate([start, record, add, read, aim, redesign, issue], 1):
        follow(page, Step(page, number))


def start(page, step):
    step.choose("New study")
    step.fill("Name", *step.quoted)
    with page.expect_navigation():
        step.choose("Create")


def record(page, step):
    step.open("Worksheet")
    expect(page.locator("#cell")).to_be_focused()
    for _, text, key in tables("tutorial")["2. Record the causes"]:
        page.keyboard.type(text.strip("`"))
        page.keyboard.press(key)
    expect(page.locator("#saving")).to_have_text("Saved")


def add(page, step):
    there, added = (fence.text.strip() for fence in fences("tutorial") if fence.language == "eq")
    step.open("Equations")
    editor.to_end_of(page, 2)
    editor.shows(page, there)
    page.keyboard.press("Enter")
    page.keyboard.insert_text(added)
    expect(editor.figure_on_tree(page, "Tank (High level)")).to_have_text(re.compile(r"\d"))
    expect(page.locator("#saving")).to_have_text("Saved")


def read(page, step):
    step.open("Fault tree")
    *figures, share = step.quoted
    events = "Overflow", "Tank (High level)", "No response"
    for event, figure in zip(events, figures, strict=True):
        expect(editor.figure_on_tree(page, event)).to_have_text(figure)
    expect(page.locator("#drivers")).to_contain_text(step.named("What drives Overflow"))
    expect(page.locator(".driver").first).to_have_text(re.compile(f"Transmitter.*{share}"))


def aim(page, step):
    title, target, odds = step.quoted
    step.open("Summary")
    step.choose("Set a target")
    step.fill("Title in plain words", title)
    step.fill("Highest tolerable", target)
    step.choose("Save")
    for words in title, odds, step.named("Over target"):
        expect(page.locator(".risk")).to_contain_text(words)


def redesign(page, step):
    name, old, changed, added, figure = step.quoted
    step.open("Design cases")
    step.choose("New case")
    step.fill("Name", name)
    step.choose("Make the case")
    step.choose("Change or remove a line")
    line = page.locator("#found tr", has_text=f"{old} =")
    line.get_by_role("button", name=step.named("Change")).click()
    step.fill("In this case", changed)
    page.keyboard.press("Enter")
    expect(page.locator("#differences")).to_contain_text(changed)
    step.choose("Add a line")
    step.fill("In this case", added)
    page.keyboard.press("Enter")
    expect(page.locator("#comparison tbody tr", has_text="Overflow")).to_contain_text(figure)


def issue(page, step):
    name, mark = step.quoted
    step.open("Revisions")
    step.choose("Freeze a revision")
    step.fill("Name", name)
    page.get_by_role("dialog").get_by_role("button", name=step.named("Freeze")).click()
    expect(page.get_by_role("heading", name="Top events")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name=step.named("Report, PDF")).click()
    sheets = [sheet.extract_text() for sheet in PdfReader(download.value.path()).pages]
    assert all(mark in sheet for sheet in sheets)
    report = " ".join(" ".join(sheets).split())
    for words in "Over target", "2.29e-2", "its own switch", "Switch sticks = 0.02", "5.83e-3":
        assert words in report
