"""50 people edit 10 studies of 150 equations, each every 2 s, with live updates on.

Each makes the requests of the equation editor: it saves, looks for news at the pace of
static/js/live.js, and fetches each new result and the tree of the line that it is on. One person
alone is measured beside them.

Run from the checkout: python -m benchmarks.crowd [embedded] [production]
"""

import asyncio
import json
import random
import re
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import numpy as np
import psutil

from benchmarks.equations import EQUATIONS, paper_sized
from benchmarks.sites import each_site
from tests.server import PASSWORD, Person

STUDIES, TEAM, EVERY, EDITS_A_LINE = 10, 5, 2.0, 5
WARM_SECONDS, SECONDS = 15, 60
EXPECTING, EDITING, EXPECTING_FOR = 0.06, 0.3, 2.0
CSRF = "c" * 32


@dataclass
class Tally:
    start: float
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    lags: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    failures: list[str] = field(default_factory=list)
    typed: dict[str, float] = field(default_factory=dict)  # when each text was sent


class Browser:
    def __init__(self, person: Person, study: str, seat: int) -> None:
        self.person, self.study, self.seat = person, f"/api/v1/{study}", seat
        self.path, self.rng, self.cookie = study, random.Random(person.name), f"csrftoken={CSRF}"
        self.tally = Tally(float("inf"))

    async def send(self, kind: str, path: str, body: str | None = None) -> tuple[str, bytes]:
        started, port = time.perf_counter(), self.person.server.port
        form = "x-www-form-urlencoded" if kind == "sign in" else "json"
        request = (
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: localhost\r\n"
            f"Cookie: {self.cookie}\r\nX-CSRFToken: {CSRF}\r\nContent-Type: application/{form}\r\n"
            f"{self.epoch}Content-Length: {len(body or '')}\r\n\r\n{body or ''}"
        )
        line = self.idle.pop() if self.idle else await asyncio.open_connection("127.0.0.1", port)
        line[1].write(request.encode())
        head = (await line[0].readuntil(b"\r\n\r\n")).decode()
        content = await line[0].readexactly(int(re.findall(r"Content-Length: (\d+)", head)[0]))
        self.idle.append(line)
        if int(head.split()[1]) >= 400:
            self.tally.failures.append(f"{kind}: {head.split()[1]} {content[:100]!r}")
        if started > self.tally.start:
            self.tally.seconds[kind].append(time.perf_counter() - started)
        return head, content

    async def sign_in(self) -> None:
        self.idle: list[Any] = []
        self.epoch = ""
        if "sessionid" not in self.cookie:
            form = urlencode({"username": self.person.name, "password": PASSWORD})
            head, _ = await self.send("sign in", "/sign-in/", form)
            self.cookie += "; " + re.findall(r"sessionid=\w+", head)[0]
        self.epoch = "X-Guideword-Epoch: first\r\n"
        self.lines = self.person.call("GET", self.path + "equations/")[:EQUATIONS]
        self.counter = self.person.call("GET", self.path)["counter"]
        self.row, self.expect_until, self.woken = self.seat, 0.0, asyncio.Event()
        self.unfigured: dict[int, float] = {}

    async def type(self, tasks: asyncio.TaskGroup, end: float) -> None:
        """On the clock, however slow the answers are. Each edit changes the logic."""
        due = time.perf_counter() + self.rng.uniform(0, EVERY)
        while due < end:
            await asyncio.sleep(due - time.perf_counter())
            due += EVERY
            if self.rng.randrange(EDITS_A_LINE) == 0:
                self.row = self.rng.randrange(self.seat, EQUATIONS, TEAM)
                tasks.create_task(self.tree())
            line, near = self.lines[self.row], self.row + self.rng.randrange(15)
            text = f"{line['text'].partition('  +')[0]}  + V{near}(0) # {due}"
            edit = {"kind": "equations", "id": line["id"], "version": line["version"]}
            edit |= {"fields": {"text": text}, "base": {"text": line["text"]}}
            self.tally.typed[text] = time.perf_counter()
            _, answer = await self.send(
                "save", self.study + "edits/", json.dumps({"edits": [edit]})
            )
            (result,) = json.loads(answer)["results"]
            assert result["status"] == "saved"
            line |= result["record"]
            self.expect_until = time.perf_counter() + EXPECTING_FOR
            self.woken.set()

    async def watch(self, tasks: asyncio.TaskGroup, end: float) -> None:
        shown = None
        await asyncio.sleep(self.rng.random())
        while time.perf_counter() < end:
            query = {
                "page": "Equations",
                "record": self.lines[self.row]["id"],
                "since": self.counter,
            }
            news = json.loads((await self.send("look", f"{self.study}live/?{urlencode(query)}"))[1])
            now, figures, self.counter = time.perf_counter(), news["figures"], news["counter"]
            for change in news["changes"]:
                self.expect_until = now + EXPECTING_FOR
                if (typed := self.tally.typed[change["after"]["text"]]) > self.tally.start:
                    self.tally.lags["an edit is seen"].append(now - typed)
                    self.unfigured[change["number"]] = typed
            if shown != (shown := figures["result"]):
                tasks.create_task(self.result(shown, figures["counter"]))
            pause = EXPECTING if figures["stale"] and now < self.expect_until else EDITING
            self.woken.clear()
            with suppress(TimeoutError):
                await asyncio.wait_for(self.woken.wait(), pause)
            await asyncio.sleep(now + news["pace"] / 1000 - time.perf_counter())

    async def result(self, job: int, counter: int) -> None:
        await self.send("result", f"/api/v1/jobs/{job}/")
        await self.tree()
        for number in [number for number in self.unfigured if number <= counter]:
            lag = time.perf_counter() - self.unfigured.pop(number)
            self.tally.lags["its figures and tree are seen"].append(lag)

    async def tree(self) -> None:
        await self.send("tree", f"{self.study}tree/?name=N{self.row}(11)&boxes=60")


async def meeting(browsers: list[Browser], seconds: float) -> Tally:
    for browser in browsers:
        await browser.sign_in()
    tally = Tally(time.perf_counter() + WARM_SECONDS)
    async with asyncio.TaskGroup() as tasks:
        for browser in browsers:
            browser.tally = tally
            tasks.create_task(browser.type(tasks, tally.start + seconds))
            tasks.create_task(browser.watch(tasks, tally.start + seconds))
        await asyncio.sleep(WARM_SECONDS)
        psutil.cpu_percent()
    return tally


def report(title: str, tally: Tally, seconds: float) -> None:
    every = np.concatenate(list(tally.seconds.values()))
    print(
        f"{title}: {len(every) / seconds:.0f} requests a second, {np.mean(every < 0.2):.1%} under "
        f"200 ms, {len(tally.failures)} failed; the machine is {psutil.cpu_percent():.0f}% busy"
    )
    for kind, times in {"all": every, **tally.seconds, **tally.lags}.items():
        middle, late, worst = 1000 * np.percentile(times, [50, 95, 100])
        print(f"  {kind:30} median {middle:5.0f}, 95% {late:5.0f}, worst {worst:5.0f} ms")
    print(*(f"  {failure}\n" for failure in tally.failures[:5]), sep="", end="")


def main() -> None:
    for name, site in each_site():
        people = site.add_people(*(f"person{n}" for n in range(STUDIES * TEAM)))
        browsers = []
        for n in range(STUDIES):
            owner, *editors = team = people[n * TEAM : (n + 1) * TEAM]
            study = owner.new_study(paper_sized(n, 15), editors=editors)
            owner.figures(study)
            browsers += [Browser(person, study, seat) for seat, person in enumerate(team)]
        for present, seconds in (browsers[:1], SECONDS / 3), (browsers, SECONDS):
            report(f"{name}, {len(present)}", asyncio.run(meeting(present, seconds)), seconds)


if __name__ == "__main__":
    main()
