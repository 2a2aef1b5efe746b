"""What it costs to refuse each bad file, by the command and by the server.

python -m benchmarks.refusals [WORD]

Each command is a fresh process, start-up included. The server is warm; its row is the slowest of
the routes that take the file. A workbook is read by a further process: the command's memory is that
of the larger of the two. The server's is all that its one process holds, which includes what it has
kept from the files before. Needs Linux.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil
import requests

from tests.bad_files import BAD, Bad, arguments, upload_routes
from tests.paths import CASES
from tests.server import Server

# A small process starts the command, since a child inherits the peak memory of its parent.
STARTER = """
import os, sys
child = os.posix_spawn(sys.executable, [sys.executable, "-m", "hazop", *sys.argv[1:]], os.environ)
used = os.wait4(child, 0)[2]
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1000)
"""


class Cost(NamedTuple):
    processor: float
    clock: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.processor:.2f} | {self.clock:.2f} | {self.megabytes:.0f}"


def by_command(words: list[str], message: str) -> Cost:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", STARTER, *words], capture_output=True, text=True)
    assert message in done.stderr, done.stderr[:500]
    processor, megabytes = map(float, done.stdout.split()[-2:])
    return Cost(processor, time.perf_counter() - started, megabytes)


class Web:
    def __init__(self, folder: Path) -> None:
        self.server = Server(folder, env={"GUIDEWORD_RATE_COSTLY": "0"})
        self.process = psutil.Process(self.server.process.pid)
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Authorization"] = f"Token {self.server.add_people('ada')[0].token}"
        self.routes = upload_routes(lambda path, data: self.post(path, json=data).json())

    def post(self, path: str, **options: object) -> requests.Response:
        return self.session.post(f"{self.server.url}/api/v1/{path}", **options)

    def cost(self, bad: Bad, route: str, content: bytes) -> Cost:
        about = Path(f"/proc/{self.process.pid}")
        (about / "clear_refs").write_text("5")  # forgets the peak so far
        used, started = sum(self.process.cpu_times()[:4]), time.perf_counter()
        files = {"files" if route == "equations" else "file": (bad.file, content)}
        answer = self.post(self.routes[route], files=files, data={"preview": "true"})
        clock = time.perf_counter() - started
        assert bad.message in answer.text, answer.text[:500]
        peak = re.findall(r"VmHWM:\s*(\d+)", (about / "status").read_text())[0]
        return Cost(sum(self.process.cpu_times()[:4]) - used, clock, int(peak) / 1000)


def main() -> None:
    os.environ["GUIDEWORD_TEST_VAST"] = "1"
    folder = Path(tempfile.mkdtemp())
    web = Web(folder / "server")
    print("| File | Command: processor, s | Clock, s | MB | Server: processor, s | Clock, s | MB |")
    print("| --- |" + " ---: |" * 6)
    try:
        ordinary = ["convert", str(CASES / "ammonia-databank.csv"), str(folder / "out.csv")]
        print(f"| An ordinary databank, converted | {by_command(ordinary, '')} | | | |")
        for title, bad in BAD.items():
            if all(word in title for word in sys.argv[1:]):
                words, content = arguments(bad, folder), (folder / bad.file).read_bytes()
                command = by_command(words, bad.message) if bad.command else "| |"
                server = max((web.cost(bad, route, content) for route in bad.routes), default="| |")
                print(f"| {title} | {command} | {server} |", flush=True)
    finally:
        web.server.stop()
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
