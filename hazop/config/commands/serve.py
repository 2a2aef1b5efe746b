"""`guideword serve`: the web server, and the workers that it keeps running."""

import argparse
import os
import signal
import socket
import threading

from hazop.config import supervisor, web
from hazop.config.commands.installation import add_data_argument, open_installation
from reliability.errors import ReliabilityError

EVERY_ADDRESS = ("0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the example studies")
    add_data_argument(parser)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)
    parser.add_argument("--processes", type=int, default=1, help="web processes (default: 1)")
    parser.add_argument("--no-workers", action="store_true", help="they run by themselves")


def run(args: argparse.Namespace) -> int:
    listener = listen(args.host, args.port)
    host = socket.gethostname() if args.host in EVERY_ADDRESS else args.host
    host = f"[{host}]" if ":" in host else host
    os.environ.setdefault("GUIDEWORD_HOSTS", "*" if args.host in EVERY_ADDRESS else host)
    open_installation(args)
    from django.conf import settings
    from django.db import connection

    from hazop.accounts.services import first_invitation
    from hazop.examples import loading
    from hazop.jobs import upkeep

    queues = () if args.no_workers else ("quick", "long")
    upkeep.recover(alone=bool(queues))
    if args.demo:
        loading.load()
    server = web.create(listener)
    address = f"http://{host}:{listener.getsockname()[1]}"
    place = settings.DATA if connection.vendor == "sqlite" else connection.display_name
    greeting = f"Guideword is at {address}/ with its data in {place}. Ctrl-C stops it."
    if link := first_invitation():
        greeting += (
            f"\nCreate the first account here; the link works once:\n\n    {address}{link}\n"
        )
    print(greeting, flush=True)

    stopping = threading.Event()
    others = [stopping, listener.fileno(), max(0, args.processes - 1), queues]
    keeper = threading.Thread(target=supervisor.keep, args=others)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        keeper.start()
        server.run()
    finally:
        stopping.set()
        keeper.join()
        upkeep.recover(alone=bool(queues))
    return 0


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise ReliabilityError(
            f"Cannot listen on {host}:{port}: {error}. Choose another with --host or --port."
        ) from error
