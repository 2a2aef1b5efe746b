"""Time and memory at 2,000 and 20,000 equations: python -m benchmarks.scaling

Each study gets a fresh process, on SQLite. Requests go through Django's test client, and the
job's function runs in the same process, so that all the processor time is counted. Memory is how
far the peak rises above what the process held at the start. Needs Linux.
"""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

SIZES = (2_000, 20_000)
UNIT = 50


def chain(length: int) -> str:
    lines = [f"N{i}(11) = N{i + 1}(11) + V{i}(0)\nV{i}(0) = 1e-6" for i in range(length)]
    return "\n".join([*lines, f"N{length}(11) = 1e-6"])


def plant(equations: int, *, one_supply: bool = False) -> str:
    """Units of 50 equations, whose items recur in nearby equations. All need a power supply."""
    rng, lines = random.Random(0), []
    for i in range(equations):
        later = [j for j in (2 * (i % UNIT) + 1, 2 * (i % UNIT) + 2) if j < UNIT]
        power = f"Power{0 if one_supply else i // UNIT}(0)"
        causes = [f"N{i - i % UNIT + j}(11)" for j in later] or [power]
        near = max(i - i % UNIT, i - rng.randint(1, 4))
        lines += [f"N{i}(11) = {' + '.join(causes)} + V{i}(0) * V{near}(0)", f"V{i}(0) = 1e-3"]
    top = " + ".join(f"N{i}(11)" for i in range(0, equations, UNIT))
    lines += [f"Power{n}(0) = 1e-4" for n in range(1 if one_supply else equations // UNIT)]
    return "\n".join([f"Top = {top}", *lines])


SHAPES = {"Chain": chain, "Units": plant, "Units on one supply": partial(plant, one_supply=True)}


def memory(key: str) -> float:
    return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def acts(text: str) -> dict[str, Callable[[], Any]]:
    from rest_framework.test import APIClient

    from hazop.accounts.models import User
    from hazop.equations import compute
    from hazop.jobs.child import Bench
    from hazop.jobs.models import Job, State
    from hazop.jobs.registry import gather
    from hazop.studies.models import Study
    from reliability.bdd import Budget, DiagramCache

    client = APIClient(SERVER_NAME="localhost")
    user = User.objects.get_or_create(username="ada")[0]
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")

    def ask(method: str, url: str, data: Any = None) -> Any:
        answer = getattr(client, method)(url, data)
        assert answer.status_code < 300, answer.content[:300]
        return answer

    study = Study.objects.get(pk=ask("post", "/api/v1/studies/", {"name": "Scale"}).json()["id"])
    api, lines = study.api_url, []

    def edit() -> None:
        line = lines[0]
        ask("patch", f"{api}equations/{line['id']}/", line | {"text": line["text"] + " + V7(0)"})

    def job() -> None:
        inputs = gather(study)
        result = compute.probability(inputs, {}, Bench(Budget(), DiagramCache()))
        if rough := [name for name, each in result["events"].items() if each["method"] != "exact"]:
            top = "among them" if "Top" in rough else "but not"
            print(f"{len(rough):,} events have bounds, {top} the top", file=sys.stderr)
        Job.objects.filter(workspace=study).update(state=State.DONE, inputs=inputs, result=result)

    return {
        "Import": lambda: ask("post", api + "import/", {"text": text}),
        "The editor's page": lambda: ask("get", f"/studies/{study.pk}/equations/"),
        "The list of lines": lambda: lines.extend(ask("get", api + "equations/").json()[:1]),
        "One edit": edit,
        "The job that follows": job,
        "The tree": lambda: ask("get", api + "tree/"),
        "Export as equations": lambda: ask("get", api + "equations.eq"),
        "Export as Open-PSA": lambda: ask("get", api + "open-psa.xml"),
    }


def measure(shape: str, size: int) -> dict[str, tuple[float, float]]:
    import django
    from django.core.management import call_command

    django.setup()
    call_command("migrate", verbosity=0)
    for act in acts(SHAPES[shape](UNIT)).values():
        act()  # loads what each needs
    found, before = {}, memory("VmRSS")
    for name, act in acts(SHAPES[shape](size)).items():
        Path("/proc/self/clear_refs").write_text("5")
        started = time.process_time()
        act()
        found[name] = time.process_time() - started, memory("VmHWM") - before
    return found


def in_fresh_process(folder: str, shape: str, size: int) -> dict[str, list[float]]:
    env = {"GUIDEWORD_DATA": folder, "DJANGO_SETTINGS_MODULE": "hazop.config.settings"}
    env |= {"DATABASE_URL": "", "REDIS_URL": ""}
    words = [sys.executable, "-m", "benchmarks.scaling", shape, str(size)]
    return json.loads(subprocess.check_output(words, env=os.environ | env))


def main(folder: str) -> None:
    print("| Study | Act | 2,000: s | 20,000: s | Ratio | 2,000: MB | 20,000: MB | Ratio |")
    print("| --- | --- |" + " ---: |" * 6)
    for shape in SHAPES:
        small, large = (in_fresh_process(folder, shape, size) for size in SIZES)
        for act in small:
            (s, m), (seconds, megabytes) = small[act], large[act]
            cells = f"{s:.2f} | {seconds:.2f} | {seconds / s:.1f} | {m:.0f} | {megabytes:.0f}"
            print(f"| {shape} | {act} | {cells} | {megabytes / m:.1f} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(scratch)
