"""The real server, as a newcomer and a script meet it."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import psutil
import pytest

from tests.server import Person, Server, eventually

GUIDEWORD = [sys.executable, "-m", "hazop"]


def run(*words, env=None):
    return subprocess.run([*GUIDEWORD, *map(str, words)], capture_output=True, text=True, env=env)


@pytest.mark.slow
def test_a_first_start_is_safe_and_ctrl_c_stops_everything(tmp_path):
    server = Server(tmp_path, "--demo")
    try:
        assert server.url.startswith("http://127.0.0.1:")
        assert server.request("GET", server.first_link.removeprefix(server.url))[0] == 200
        assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0
        assert b"URLconf" not in server.request("GET", "/no-such-page")[1]

        token = run("adduser", "nina", "--data", tmp_path, env=server.env).stdout.splitlines()[-1]
        nina = Person(server, "nina", token)
        example = nina.call("GET", "studies/")[0]
        job = nina.call("POST", f"studies/{example['id']}/jobs/", {"analysis": "probability"})
        top = nina.finished(job["id"])["result"]["events"]["RV2(141)"]
        assert top["probability"] == pytest.approx(2.40859e-3, rel=1e-5)

        taken = run("serve", "--data", tmp_path, "--port", server.url.rpartition(":")[2])
        assert (taken.returncode, "--port" in taken.stderr) == (1, True)
        family = psutil.Process(server.process.pid).children(recursive=True)
        assert len(family) >= 4
    finally:
        assert server.stop() == 0
    eventually(lambda: all(has_ended(process) for process in family))
    assert "Traceback" not in server.log.read_text()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_adduser_refuses_a_name_that_is_taken_or_malformed(server, team):
    for name, reason in [("ADA", "exists"), ("no spaces", "valid username")]:
        answer = run("adduser", name, "--data", server.folder, env=server.env)
        assert (answer.returncode, reason in answer.stderr) == (1, True)


@pytest.mark.slow
def test_twenty_clients_making_a_thousand_edits_lose_none(server, team):
    owner = team[0]
    people = [team[i % 2] for i in range(20)]
    study = owner.new_study("\n".join(f"S{i} = Z" for i in range(5)), editors=team[1:])
    lines = owner.call("GET", study + "equations/")
    start = owner.call("GET", study)["counter"]

    def client(number):
        """Each adds lines of its own, and terms to five lines that all contend for."""
        rng, person = random.Random(number), people[number]
        for n in range(50):
            if n % 5:
                person.call("POST", study + "equations/", {"text": f"P{number}x{n} = 0.01"})
                continue
            status, line = 409, rng.choice(lines)
            while status == 409:
                change = {"text": f"{line['text']} + P{number}x{n}", "version": line["version"]}
                status, line = person.request("PATCH", f"{study}equations/{line['id']}/", change)
            assert status == 200

    with ThreadPoolExecutor(20) as pool:
        list(pool.map(client, range(20)))

    stored = owner.call("GET", study + "equations/")
    words = [word for line in stored for word in line["text"].split() if word.startswith("P")]
    assert sorted(words) == sorted(f"P{c}x{n}" for c in range(20) for n in range(50))
    changes = owner.call("GET", f"{study}changes/?since={start}")["changes"]
    assert [change["number"] for change in changes] == list(range(start + 1, start + 1001))
    for line in stored:
        own = [change for change in changes if change["id"] == line["id"]]
        assert all(a["after"] == b["before"] for a, b in pairwise(own))
        assert own[-1]["after"] == line

    def figures():
        found = owner.call("GET", study + "live/")["figures"]
        return not found["stale"] and found

    assert eventually(figures)["counter"] == start + 1000
