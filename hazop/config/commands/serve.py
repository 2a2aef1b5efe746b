"""`guideword serve`: the web server, and the workers that it keeps running."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress

import psutil
import waitress

from hazop.config.commands.installation import add_data_argument, open_installation
from reliability import limits
from reliability.errors import ReliabilityError

EVERY_ADDRESS = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the example studies")
    add_data_argument(parser)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)


def run(args: argparse.Namespace) -> int:
    listener = listen(args.host, args.port)
    host = socket.gethostname() if args.host in EVERY_ADDRESS else args.host
    host = f"[{host}]" if ":" in host else host
    os.environ.setdefault("GUIDEWORD_HOSTS", "*" if args.host in EVERY_ADDRESS else host)
    open_installation(args)
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application

    from hazop.accounts.services import first_invitation
    from hazop.examples import loading
    from hazop.jobs import upkeep

    upkeep.recover()
    if args.demo:
        loading.load()
    server = waitress.create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        connection_limit=500,
        max_request_body_size=4 * limits.FILE_BYTES,
    )
    address = f"http://{host}:{listener.getsockname()[1]}"
    greeting = f"Guideword is at {address}/ with its data in {settings.DATA}. Ctrl-C stops it."
    if link := first_invitation():
        greeting += (
            f"\nCreate the first account here; the link works once:\n\n    {address}{link}\n"
        )
    print(greeting, flush=True)

    stopping = threading.Event()
    keeper = threading.Thread(target=keep_workers, args=[stopping])
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        keeper.start()
        server.run()
    finally:
        stopping.set()
        keeper.join()
        upkeep.recover()
    return 0


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise ReliabilityError(
            f"Cannot listen on {host}:{port}: {error}. Choose another with --host or --port."
        ) from error


def keep_workers(stopping: threading.Event) -> None:
    """Start a worker for each queue, replace any that ends, and end them all on stopping."""

    def start(*words: str) -> subprocess.Popen[bytes]:
        # A session of its own, so that Ctrl-C reaches this process alone.
        return subprocess.Popen([sys.executable, "-P", *words], start_new_session=True)

    # The first start compiles the kernels. Once is enough for all the workers.
    compiler = start("-c", "from reliability.bdd import warm_up; warm_up()")
    workers: dict[str, subprocess.Popen[bytes]] = {}
    while not stopping.wait(1 if workers else 0.05):
        for queue in ("quick", "long") if compiler.poll() is not None else ():
            if queue not in workers or workers[queue].poll() is not None:
                workers[queue] = start("-m", "hazop", "worker", queue, f"--parent={os.getpid()}")
    children = psutil.Process().children(recursive=True)
    for child in children:
        with suppress(psutil.NoSuchProcess):
            child.kill()
    for process in (compiler, *workers.values()):
        process.wait()
