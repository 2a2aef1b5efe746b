"""Save a picture of every page, with the examples' data."""

import argparse
import getpass
import os
import shutil
import tempfile
from contextlib import ExitStack
from fnmatch import fnmatch
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.pages import PAGES, Tour
from tests.conftest import CHROMIUM_FLAGS
from tests.server import Server

SIZES, THEMES = ["1366x768", "1920x1080"], ["light", "dark"]


def size(text):
    width, height = map(int, text.split("x"))
    return {"width": width, "height": height}


def arguments():
    parser = argparse.ArgumentParser(
        "scripts/screenshots", description=__doc__, epilog=f"Pages: {', '.join(PAGES)}."
    )
    add = parser.add_argument
    add("folder", type=Path)
    add("--pages", nargs="+", default=["*"], metavar="NAME", help="* stands for any letters")
    add("--sizes", nargs="+", default=list(map(size, SIZES)), type=size, metavar="WIDTHxHEIGHT")
    add("--themes", nargs="+", default=THEMES, choices=THEMES)
    add("--url", help="of a server that runs with --demo; else one is started")
    add("--user", help="an administrator there. GUIDEWORD_PASSWORD saves typing the password")
    args = parser.parse_args()
    if unknown := [p for p in args.pages if not any(fnmatch(name, p) for name in PAGES)]:
        parser.error(f"no page is called {unknown[0]}; --help lists them")
    if args.url and not args.user:
        parser.error("--url needs --user")
    return args


def main():
    args = arguments()
    args.folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        chromium = stack.enter_context(sync_playwright()).chromium
        browser = chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)
        if args.url:
            tour = Tour(browser, args.url)
            tour.sign_in(args.user, os.environ.get("GUIDEWORD_PASSWORD") or getpass.getpass())
        else:
            server = Server(stack.enter_context(tempfile.TemporaryDirectory()), "--demo")
            stack.callback(server.stop)
            tour = Tour(browser, server.url)
            tour.join(server.first_link)
        for name in PAGES:
            if any(fnmatch(name, pattern) for pattern in args.pages):
                picture(tour, name, args)


def picture(tour, name, args):
    for viewport in args.sizes:
        # Loaded anew, since a drawing is fitted to the window as it opens.
        page = tour.open(name, viewport)
        for theme in args.themes:
            page.emulate_media(color_scheme=theme)
            page.wait_for_selector(f"html[data-theme={theme}]")
            tour.settle(page)
            file = args.folder / f"{name}-{theme}-{viewport['width']}.png"
            page.screenshot(path=file)
            print(file, flush=True)
    while tour.faults:
        print(f"  Fault on {name}: {tour.faults.pop(0)}")


if __name__ == "__main__":
    main()
