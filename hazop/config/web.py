"""A web process. `serve` is one, and starts any others as `python -m hazop.config.web FD`."""

import os
import socket
import sys
import threading
from typing import Any

import waitress
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from reliability import limits

THREADS = 8


def create(listener: socket.socket) -> Any:
    application = get_wsgi_application()
    # Every page's module is loaded now, so that the first visitor does not wait for it.
    get_resolver().reverse_dict  # noqa: B018
    return waitress.create_server(
        application,
        sockets=[listener],
        threads=THREADS,
        connection_limit=900,
        asyncore_use_poll=True,
        max_request_body_size=4 * limits.FILE_BYTES,
        # Django decides whether to trust a proxy's headers.
        clear_untrusted_proxy_headers=False,
    )


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    create(socket.socket(fileno=int(sys.argv[1]))).run()
