"""From a keystroke to the new figure on the page, in real browsers on a real server.

Run from the checkout: python -m benchmarks.editing
"""

import shutil
import statistics
import tempfile
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.equations import chain, paper_sized
from tests.conftest import CHROMIUM_FLAGS
from tests.server import Person, Server

EDITS = 15
# Resolves with the clock's time when the tree's top box first shows this figure.
WATCH = """text => { window.shown = new Promise(resolve => {
  const look = () => document.querySelector('#tree [data-event="Probe"] .figure')?.textContent
    === text ? resolve(Date.now()) : setTimeout(look, 5);
  look();
}) }"""


def open_editor(page: Page, person: Person, study: str) -> None:
    page.set_default_timeout(300_000)
    person.sign_in(page)
    page.goto(f"{person.server.url}/{study}equations/")
    page.wait_for_selector("#margin .figure")
    page.keyboard.press("End")
    page.wait_for_selector('#tree [data-event="Probe"]')


def seconds_to_figures(pages: list[Page], edits: int) -> list[list[float]]:
    """Each edit changes the logic, so that the diagram is built again, and the figure with it."""
    times = []
    for n in range(1, edits + 1):
        for page in pages:
            page.evaluate(WATCH, f"{1 - 0.9 ** (n + 1):.3f}")
        started = time.time()
        pages[0].keyboard.insert_text(f" + Extra{n}")
        times.append([page.evaluate("shown") / 1000 - started for page in pages])
        pages[0].wait_for_timeout(500)
    return times


def main() -> None:
    probe = "Probe = Extra0\n" + "".join(f"Extra{n} = 0.1\n" for n in range(EDITS + 1))
    studies = [("150 equations", paper_sized(1, 15), EDITS), ("20,000 equations", chain(20_000), 3)]
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(folder)
        try:
            people = server.add_people("typist", "colleague")
            path = shutil.which("chromium")
            browser = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
            for title, text, edits in studies:
                study = people[0].new_study(probe + text, editors=people[1:])
                pages = [browser.new_context().new_page() for _ in people]
                for page, person in zip(pages, people, strict=True):
                    open_editor(page, person, study)
                columns = zip(*seconds_to_figures(pages, edits), strict=True)
                for person, times in zip(people, columns, strict=True):
                    middle, worst = statistics.median(times), max(times)
                    print(f"{title}, {person.name}: median {middle:.2f} s, slowest {worst:.2f} s")
                for page in pages:
                    page.close()
        finally:
            server.stop()


if __name__ == "__main__":
    main()
