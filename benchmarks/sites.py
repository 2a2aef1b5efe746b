"""The two set-ups, for benchmarks that measure both."""

import sys
import tempfile
from collections.abc import Iterator

from tests.compose import Stack
from tests.server import Server


def each_site(settings: dict[str, str] | None = None) -> Iterator[tuple[str, Server]]:
    """Those that the command line names, or else both."""
    for name in sys.argv[1:] or ["embedded", "production"]:
        with tempfile.TemporaryDirectory() as folder:
            site = Stack(folder, settings) if name == "production" else Server(folder, env=settings)
            try:
                yield name, site
            finally:
                site.stop()
                print(*(line for line in site.log.open() if "ERROR" in line), sep="", end="")
