"""Search on a real server: among small studies, and then with one of 20,000 equations as well.

python -m benchmarks.search
"""

import tempfile
from urllib.parse import urlencode

import psutil

from tests.server import Person, Server
from tests.services import eventually

STUDIES, SMALL, LARGE, REPEATS = 100, 20, 20_000, 10
QUERIES = {"A code": "lt17 (-1)", "Words that most events have": "level", "Nothing": "zeppelin"}


def add_study(ada: Person, equations: int) -> str:
    lines = [f"C{n}(43) = LT{n}(-1) * LAH{n % 10}(FD)" for n in range(equations)]
    return ada.new_study("\n".join(lines))


def wait_for(ada: Person, study: str) -> None:
    eventually(lambda: not ada.call("GET", study + "live/")["figures"]["stale"], 600)


def measure(ada: Person) -> dict[str, float]:
    process = psutil.Process(ada.server.process.pid)

    def timed(text: str, repeats: int) -> float:
        start = sum(process.cpu_times()[:2])
        for _ in range(repeats):
            ada.call("GET", "search/?" + urlencode({"q": text}))
        return 1000 * (sum(process.cpu_times()[:2]) - start) / repeats

    first = {"The first, which reads what is new": timed("lt", 1)}
    return first | {name: timed(text, REPEATS) for name, text in QUERIES.items()}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(folder, env={"GUIDEWORD_RATE_COSTLY": "0"})
        try:
            (ada,) = server.add_people("ada")
            for study in [add_study(ada, SMALL) for _ in range(STUDIES - 1)]:
                wait_for(ada, study)
            small = measure(ada)
            wait_for(ada, add_study(ada, LARGE))
            large = measure(ada)
        finally:
            server.stop()
    print("| Search | Small studies, ms | With the large one, ms | Ratio |")
    for name, time in small.items():
        print(f"| {name} | {time:.0f} | {large[name]:.0f} | {large[name] / time:.1f} |")


if __name__ == "__main__":
    main()
