"""How the fault tree keeps up as it grows: on the server, and while panning in Chromium.

Run it with `python -m benchmarks.drawing`. Times are processor times, in Chromium summed over all
its processes, so that other work on the machine hardly changes them.
"""

import random
import shutil
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, Route, sync_playwright

from reliability.drawing import Notes, build_tree, to_pages, to_svg
from reliability.logic.model import Formula, Gate, Model, Op

ROOT = Path(__file__).parent.parent
PAGE = '<link rel="stylesheet" href="/static/css/tree.css"><div style="height: 860px"></div>'
START = """async (svg) => {
  const { TreeViewer } = await import("/static/js/tree/viewer.js");
  window.viewer = new TreeViewer(document.querySelector("div"), { load: () => svg });
  await viewer.reset();
  viewer.camera.pan(0, 0);
}"""
# Shows the whole tree, unfolded, at an event deep among its boxes.
OPEN = """async (event) => {
  await viewer.refresh();
  await viewer.select(event);
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""
ZOOM_TO = """async (scale) => {
  viewer.camera.zoom(scale / viewer.camera.scale);
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""
FRAMES = 90
MOVE = """async ([frames, zooming]) => {
  for (let i = 0; i < frames; i++) {
    const way = i < frames / 2 ? 1 : -1;
    if (zooming) viewer.camera.zoom(0.95 ** way);
    else viewer.camera.pan(20 * way, 4 * way);
    await new Promise(requestAnimationFrame);
  }
}"""


def plant(boxes: int) -> Model:
    """Gates of two to six inputs: new gates, shared gates and primary events, many repeated."""
    rng = random.Random(1)
    causes: dict[str, Formula] = {}
    gates, drawn = ["G0"], 1
    for number, name in enumerate(gates):
        inputs = []
        for _ in range(rng.randint(2, 6)):
            drawn += 1
            if drawn + 4 * (len(gates) - number) < boxes and (number < 3 or rng.random() < 0.4):
                gates.append(f"G{len(gates)}")
                inputs.append(gates[-1])
            elif number + 1 < len(gates) and rng.random() < 0.1:
                inputs.append(rng.choice(gates[number + 1 :]))
            else:
                inputs.append(f"V{rng.randrange(boxes // 2)}(0)")
        causes[name] = Gate(rng.choice([Op.AND, Op.OR]), tuple(inputs))
    return Model(causes)


def chain(length: int) -> Model:
    return Model({f"G{i}": Gate(Op.OR, (f"V{i}(0)", f"G{i + 1}")) for i in range(length)})


def notes_for(model: Model) -> Notes:
    figures = {name: {"probability": 2.41e-3, "method": "exact"} for name in model.below(["G0"])}
    shares = dict.fromkeys(model.primary[-5:], 0.2)
    return Notes(lambda name: f"control valve {name}: closed or blocked", figures, shares=shares)


def milliseconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times)


def draw(model: Model, notes: Notes) -> str:
    return to_svg(build_tree(model, "G0", notes))


def serve(route: Route) -> None:
    if path := route.request.url.removeprefix("http://localhost/"):
        route.fulfill(path=ROOT / path)
    else:
        route.fulfill(body=PAGE, content_type="text/html")


def in_browser(browser: Browser, model: Model, notes: Notes) -> list[float]:
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.route("**/*", serve)
    page.goto("http://localhost/")
    session = browser.new_browser_cdp_session()

    def used() -> float:
        processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
        return 1000 * sum(process["cpuTime"] for process in processes)

    def cost(script: str, argument: object) -> float:
        start = used()
        page.evaluate(script, argument)
        return used() - start

    page.evaluate(START, draw(chain(1), notes))
    page.evaluate("(svg) => { viewer.load = () => svg; }", draw(model, notes))
    times = [cost(OPEN, model.primary[min(len(model.primary) * 3 // 4, 1000)])]
    for scale, zooming in (0.9, False), (0.9, True), (0.1, False):
        page.evaluate(ZOOM_TO, scale)
        times.append(cost(MOVE, [FRAMES, zooming]) / FRAMES)
    page.close()
    return times


def main() -> None:
    columns = ["boxes", "SVG", "sheets", "open", "pan", "zoom", "pan far"]
    print(f"{'times in ms':16}" + "".join(f"{column:>9}" for column in columns))
    models = {"small": plant(100), "large": plant(3000), "chain of 20,000": chain(20_000)}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--disable-gpu", "--disable-background-networking", "--disable-component-update"],
        )
        for name, model in models.items():
            notes = notes_for(model)
            row = [
                len(list(build_tree(model, "G0", notes))),
                milliseconds(partial(draw, model, notes)),
                milliseconds(partial(to_pages, model, "G0", notes)),
                *in_browser(browser, model, notes),
            ]
            print(f"{name:16}" + "".join(f"{value:9.0f}" for value in row))


if __name__ == "__main__":
    main()
