"""Every page, with an example's data: for the accessibility test and `scripts/screenshots`."""

import time
from urllib.parse import urlsplit

from tests.server import PASSWORD
from tests.services import eventually

AMMONIA, OVERFILL, SUPPLY = "studies/{ammonia}/", "studies/{overfill}/", "studies/{supply}/"
RING, BANK = SUPPLY + "models/{Ring}/", "databanks/{bank}/"
MOTOR, MOTORS = "studies/{motor}/models/{Motor}/", "studies/{motor}/models/{Six motors}/"
FLOW = "studies/{recirculation}/models/{Recirculation}/"
PLANT, TANK = "studies/{draft}/models/{Let-down}/", "studies/{tank}/models/{Tank}/"

# A name for the picture, and the address. `Tour.ids` fills the braces.
PAGES = {
    "sign-in": "sign-in/",
    "join": "join/{secret}/",
    "used-link": "join/used/",
    "not-found": "studies/0/summary/",
    "studies": "",
    "account": "account/",
    "people": "people/",
    "operations": "operations/",
    "my-actions": "actions/",
    "help": "help/",
    "help-page": "help/databanks/#follow-pin-or-override",
    "search": "search/?q=relief+valve",
    "search-nothing": "search/?q=zeppelin",
    "search-gone": AMMONIA + "find-event/?name=Zeppelin",
    "databanks": "databanks/",
    "sets": BANK + "sets/",
    "proposals": BANK + "proposals/",
    "databank-studies": BANK + "studies/",
    "databank-history": BANK + "history/",
    "databank-step": BANK + "history/1/",
    "databank-settings": BANK + "settings/",
    "dashboard": "dashboard/",
    "summary": AMMONIA + "summary/",
    "worksheet": AMMONIA + "worksheet/",
    "worksheet-import": AMMONIA + "worksheet/import/",
    "equations": AMMONIA + "equations/",
    "codes": AMMONIA + "codes/",
    "failure-data": AMMONIA + "failure-data/",
    "risk": AMMONIA + "risk/",
    "risk-matrix": AMMONIA + "risk/matrix/",
    "lopas": AMMONIA + "lopa/",
    "lopa": AMMONIA + "lopa/{lopa}/",
    "actions": AMMONIA + "actions/",
    "meetings": AMMONIA + "meetings/",
    "comments": AMMONIA + "comments/",
    "revisions": AMMONIA + "revisions/",
    "revision": AMMONIA + "revisions/1/",
    "comparison": AMMONIA + "revisions/compare/?old=1",
    "history": AMMONIA + "history/",
    "step": AMMONIA + "history/1/",
    "settings": AMMONIA + "settings/",
    "tree": AMMONIA + "tree/",
    "cut-sets": AMMONIA + "tree/?analysis=cut-sets",
    "importance": AMMONIA + "tree/?analysis=importance",
    "classic": AMMONIA + "tree/?analysis=classic",
    "curve": OVERFILL + "tree/?analysis=curve",
    "frequency": OVERFILL + "tree/?analysis=frequency",
    "uncertainty": OVERFILL + "tree/?analysis=uncertainty",
    "event-trees": OVERFILL + "event-trees/",
    "common-cause": OVERFILL + "common-cause/",
    "what-if": AMMONIA + "what-if/",
    "tornado": AMMONIA + "sensitivity/",
    "sweep": AMMONIA + "sensitivity/?analysis=sweep",
    "heat-map": AMMONIA + "sensitivity/?analysis=heat-map",
    "cases": AMMONIA + "cases/",
    "case": AMMONIA + "cases/{case}/",
    "diagnosis": AMMONIA + "diagnosis/",
    "factor-graph": AMMONIA + "factor-graph/",
    "models": SUPPLY + "models/",
    "network": RING,
    "network-tree": RING + "tree/",
    "network-equations": RING + "equations/",
    "network-diagnosis": SUPPLY + "diagnosis/{Ring}/",
    "network-factor-graph": SUPPLY + "factor-graph/{Ring}/",
    "compare-networks": SUPPLY + "compare-networks/",
    "fuzzy": MOTOR,
    "fuzzy-curves": MOTOR + "curves/",
    "fuzzy-tree": MOTOR + "fuzzy-tree/",
    "fuzzy-condition": MOTORS + "condition/",
    "flow": FLOW,
    "flow-failure-modes": FLOW + "failure-modes/",
    "flow-on-line": FLOW + "on-line/",
    "flow-estimates": FLOW + "estimates/",
    "plant": PLANT,
    "draft": PLANT + "draft/",
    "draft-sets": PLANT + "draft/sets/",
    "draft-check": PLANT + "check/",
    "impact": BANK + "impact/{impact}/",
    "dynamic": TANK,
    "simulation": TANK + "simulation/",
}
SIGNED_OUT = {"sign-in", "join", "used-link"}
# Routes outside the API that answer with a redirect, a file or JSON.
NOT_PAGES = {
    *("health", "sign-out", "sso", "sso-back"),
    *("studies-home", "databanks-home", "help-picture"),
}
# How the names of the examples start.
STUDIES = {
    "ammonia": "Ammonia",
    "overfill": "Tank overfill",
    "supply": "Works supply",
    "motor": "2300 kW",
    "tank": "Heated tank",
    "recirculation": "Recirculation",
    "draft": "Let-down plant",
}
LAPTOP = {"width": 1366, "height": 768}
QUIET_SECONDS = 0.15
AT_WORK = "progress:visible, [aria-busy]:visible"


def page_routes():
    from tests.hazop.world import routes

    return {name for name in routes() if not name.startswith("api:")} - NOT_PAGES


class Tour:
    """An administrator's browser, on a server that has the examples.

    It leaves an invitation and a trial of a databank change behind, and edits nothing.
    """

    def __init__(self, browser, url):
        self.url, self.faults, self._pending, self._moved = url.rstrip("/"), [], set(), 0
        self.page, self._outside = (self._new_page(browser) for _ in range(2))

    def join(self, link, name="ada"):
        self.page.goto(link)
        self.page.get_by_label("Username").fill(name)
        for field in self.page.locator("[type=password]").all():
            field.fill(PASSWORD)
        self._enter()

    def sign_in(self, name, password):
        self.page.goto(f"{self.url}/sign-in/")
        self.page.get_by_label("Username").fill(name)
        self.page.get_by_label("Password").fill(password)
        self._enter()

    def call(self, path, body=None):
        cookies = {cookie["name"]: cookie["value"] for cookie in self.page.context.cookies()}
        answer = self.page.request.fetch(
            f"{self.url}/api/v1/{path}",
            method="GET" if body is None else "POST",
            data=body,
            headers={"X-CSRFToken": cookies["csrftoken"]},
        )
        assert answer.ok, (path, answer.text())
        return answer.json()

    def jobs(self):
        """Those of all the examples, once none is left to run."""

        def ended():
            found = [
                job for name in STUDIES for job in self.call(f"studies/{self.ids[name]}/jobs/")
            ]
            return all(job["state"] not in ("queued", "running") for job in found) and found

        return eventually(ended, 600)

    def address(self, name):
        return f"{self.url}/{PAGES[name].format_map(self.ids)}"

    def open(self, name, viewport=LAPTOP):
        """The page, once all of it is drawn."""
        page = self._outside if name in SIGNED_OUT else self.page
        page.set_viewport_size(viewport)
        page.goto(self.address(name))
        self.settle(page)
        return page

    def settle(self, page):
        deadline = time.monotonic() + 300
        while time.monotonic() < deadline:
            page.wait_for_timeout(30)
            quiet = not self._pending and time.monotonic() - self._moved > QUIET_SECONDS
            if quiet and not page.locator(AT_WORK).count() and not self._pending:
                return
        raise TimeoutError(f"{page.url} is still at work.")

    def _enter(self):
        self.page.locator("[type=password]").last.press("Enter")
        self.page.wait_for_url(f"{self.url}/")
        self.ids = ids = {}
        for kind, starts in ("studies", STUDIES), ("databanks", {"bank": "Ammonia"}):
            found = sorted(self.call(f"{kind}/"), key=lambda each: each["id"])
            for key, start in starts.items():
                ids[key] = next(each["id"] for each in found if each["name"].startswith(start))
        for key in STUDIES:
            ids |= {one["name"]: one["id"] for one in self.call(f"studies/{ids[key]}/models/")}
        ammonia, bank = AMMONIA.format_map(ids), BANK.format_map(ids)
        ids["lopa"] = self.call(ammonia + "lopas/")[0]["id"]
        ids["case"] = self.call(ammonia + "cases/")[0]["id"]
        ids["set"] = self.call(bank + "sets/")[0]["id"]
        trial = {"set": ids["set"], "changes": {"probability": 0.05}}
        ids["impact"] = self.call(bank + "impact/", trial)["id"]
        link = self.call("invitations/", {"note": "For a picture of the page"})["link"]
        ids["secret"] = link.split("/")[-2]

    def _new_page(self, browser):
        page = browser.new_context(viewport=LAPTOP).new_page()
        page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
        page.on("console", lambda said: self._heard(page, said))
        page.on("framenavigated", lambda _: self._pending.clear())
        page.on("request", lambda request: self._track(request, self._pending.add))
        page.on("requestfinished", lambda request: self._track(request, self._pending.discard))
        page.on("requestfailed", self._failed)
        return page

    def _track(self, request, change):
        # Pages never stop asking for news.
        if not urlsplit(request.url).path.endswith("/live/"):
            change(request)
            self._moved = time.monotonic()

    def _failed(self, request):
        self._track(request, self._pending.discard)
        # Leaving a page ends its requests.
        if request.failure != "net::ERR_ABORTED":
            self.faults.append(f"{request.url}: {request.failure}")

    def _heard(self, page, said):
        """Chromium reports each answer of 400 or more here too. An error page's is no fault."""
        source = said.location["url"]
        if said.type == "error" and not ("status of 4" in said.text and source == page.url):
            self.faults.append(f"{source}: {said.text}")
