"""The processes that `serve` keeps running beside itself."""

import os
import subprocess
import sys
import threading
from contextlib import suppress

import psutil


def keep(stopping: threading.Event, listener: int, web: int, queues: tuple[str, ...]) -> None:
    """Start `web` more web processes and a worker for each queue, and replace any that ends."""

    def start(*words: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-P", *words],
            stdin=subprocess.PIPE,  # it closes when this process ends, however that is
            pass_fds=[listener] if "hazop.config.web" in words else [],
            start_new_session=True,  # so that Ctrl-C reaches this process alone
        )

    # The first start compiles the kernels. Once is enough for all the workers.
    compiler = start("-c", "from reliability.bdd import warm_up; warm_up()" if queues else "")
    servers = [("-m", "hazop.config.web", str(listener))] * web
    workers = [("-m", "hazop", "worker", queue, f"--parent={os.getpid()}") for queue in queues]
    running: dict[int, subprocess.Popen[bytes]] = {}
    while not stopping.wait(1 if len(running) == web + len(queues) else 0.05):
        for number, words in enumerate(servers if compiler.poll() is None else servers + workers):
            if number not in running or running[number].poll() is not None:
                running[number] = start(*words)
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            child.kill()
    for process in (compiler, *running.values()):
        process.wait()
