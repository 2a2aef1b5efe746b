"""The worksheet's grid at 50 rows and at 5,000, in Chromium on a real server.

python -m benchmarks.worksheet
"""

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import psutil
from playwright.sync_api import Page, expect, sync_playwright

from tests.conftest import CHROMIUM_FLAGS
from tests.server import Person, Server

SIZES = (50, 5000)
REPEATS, ROUNDS = 8, 4
FRAME = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"

Times = dict[str, float]


def edits(rows: int) -> list[dict[str, Any]]:
    """Five causes to a deviation, ten deviations to a node. Each row has all its columns."""
    made: dict[str, list[dict[str, Any]]] = {}

    def add(kind: str, **fields: str) -> str:
        key = str(uuid4())
        made.setdefault(kind, []).append({"kind": kind, "id": key, "version": 0, "fields": fields})
        return key

    for i in range(rows):
        if i % 50 == 0:
            node = add("nodes", name=f"Line {i // 50}", design_intent="Feed at 2 t/h and 6 bar")
        if i % 5 == 0:
            deviation = add("deviations", node=node, text=f"No flow in branch {i // 5}")
        cause = add("causes", deviation=deviation, text=f"Valve V-{i} is shut by mistake")
        consequence = add("consequences", cause=cause, text=f"Pump P-{i} runs dry and leaks")
        add("safeguards", consequence=consequence, text=f"Low flow trip FSL-{i}")
        add("recommendations", consequence=consequence, text=f"Lock V-{i} open")
    return [edit for kind in made.values() for edit in kind]


def timed(clock: Callable[[], float], act: Callable[[], object], repeats: int = REPEATS) -> float:
    start = clock()
    for _ in range(repeats):
        act()
    return 1000 * (clock() - start) / repeats


def on_server(ada: Person, study: str, rows: int) -> Times:
    process = psutil.Process(ada.server.process.pid)

    def clock() -> float:
        return sum(process.cpu_times()[:2])

    batch = {"edits": edits(rows)}
    times = {"Store all rows": timed(clock, lambda: ada.call("POST", study + "edits/", batch), 1)}
    answer = ada.call("GET", study + "worksheet/")
    deviation, cause = (answer["rows"][kind][0]["id"] for kind in ("deviations", "causes"))
    spent: Times = defaultdict(float)

    def measure(name: str, method: str, route: str, body: object = None) -> Any:
        start = clock()
        got = ada.call(method, study + route, body)
        spent[name] += 1000 * (clock() - start) / ROUNDS
        return got

    # Each read follows a write, so that none is served from what the server remembers.
    for _ in range(ROUNDS):
        measure("Save a cause", "POST", "causes/", {"deviation": deviation, "text": uuid4().hex})
        measure("Send what that changed", "GET", f"worksheet/?known={answer['token']}")
        measure("Save a consequence", "POST", "consequences/", {"cause": cause, "text": "Fire"})
        answer = measure("Send the whole sheet", "GET", "worksheet/")
    return times | spent


def in_browser(page: Page, url: str) -> Times:
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def clock() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(each["value"] for each in metrics if each["name"] == "TaskDuration")

    def press(*keys: str) -> Callable[[], object]:
        def strokes() -> None:
            for key in keys:
                page.keyboard.press(key)
                page.evaluate(FRAME)

        return strokes

    def record() -> None:
        press("x", "Enter")()
        expect(page.locator("#saving")).to_have_text("Saved")

    page.goto(url)
    expect(page.locator("#cell")).to_be_focused()
    times = {"Open the page": 1000 * clock()}
    press("Control+End", "ArrowRight")()
    times["Move up a row"] = timed(clock, press("ArrowUp"))
    times["Move up a page"] = timed(clock, press("PageUp"))
    press("ArrowUp", "F2")()
    times["Type a letter, with suggestions"] = timed(clock, press("v"))
    press("Escape", "Escape", "Alt+3")()
    times["Enter a cause, until it is saved"] = timed(clock, record)
    return times


def main() -> None:
    expect.set_options(timeout=120_000)
    found: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(folder)
        try:
            (ada,) = server.add_people("ada")
            path = shutil.which("chromium")
            page = playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS).new_page()
            page.set_default_timeout(120_000)
            ada.sign_in(page)
            for rows in SIZES:
                study = ada.new_study()
                times = {f"Server: {k}": t for k, t in on_server(ada, study, rows).items()}
                seen = in_browser(page, f"{server.url}/{study}worksheet/")
                page.goto("about:blank")
                for name, time in (times | {f"Browser: {k}": t for k, t in seen.items()}).items():
                    found.setdefault(name, []).append(time)
        finally:
            server.stop()
    for name, (few, many) in found.items():
        print(f"| {name} | {few:,.0f} | {many:,.0f} | {many / few:.1f} |")


if __name__ == "__main__":
    main()
