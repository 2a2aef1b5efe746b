"""How long someone's quick job takes, alone and while others' models exhaust the limits.

Run from the checkout: python -m benchmarks.hogs [embedded] [production]
"""

import statistics
import time
from collections import Counter

from benchmarks.equations import paper_sized
from benchmarks.sites import each_site
from tests.hard import hard_study
from tests.server import Person

LIMITS = {"GUIDEWORD_JOB_SECONDS": "15", "GUIDEWORD_JOB_MEGABYTES": "600"}
HOGS = 4


def quick_job(person: Person, study: str) -> float:
    time.sleep(0.3)
    # A mission time of its own, so that no earlier result is reused.
    asked = {"analysis": "probability", "mission_time": time.monotonic()}
    started = time.perf_counter()
    job = person.finished(person.call("POST", study + "jobs/", asked)["id"])
    assert job["state"] == "done"
    return time.perf_counter() - started


def main() -> None:
    for name, site in each_site(LIMITS):
        patient, *others = site.add_people("patient", *(f"hog{n}" for n in range(HOGS)))
        study = patient.new_study(paper_sized(1, 15))
        patient.figures(study)
        alone = [quick_job(patient, study) for _ in range(25)][10:]
        hogs, beside = [], []
        for seed, other in enumerate(others):
            # Each has two jobs: the one that follows the import, and one that is asked for.
            asked = {"analysis": "probability", "top": "Top"}
            job = other.call("POST", other.new_study(hard_study(seed)) + "jobs/", asked)
            hogs.append((other, f"jobs/{job['id']}/"))
        while not all(other.call("GET", url)["finished"] for other, url in hogs):
            beside.append(quick_job(patient, study))
        ends = Counter(
            job["error"] or job["result"]["events"]["Top"]["method"]
            for job in (other.call("GET", url) for other, url in hogs)
        )
        for title, times in (
            ("alone", alone),
            (f"beside {2 * HOGS} that end as {dict(ends)}", beside),
        ):
            middle, worst = statistics.median(times), max(times)
            print(f"{name}, {len(times)} jobs {title}: median {middle:.2f} s, worst {worst:.2f} s")


if __name__ == "__main__":
    main()
