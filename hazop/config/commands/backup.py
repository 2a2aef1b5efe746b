"""`guideword backup`."""

import argparse
import io
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from hazop.config.commands.installation import add_data_argument, open_installation
from reliability.errors import ReliabilityError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the file to write; - for standard output")
    add_data_argument(parser)


def run(args: argparse.Namespace) -> int:
    piped = args.file == "-"
    if piped and sys.stdout.isatty():
        raise ReliabilityError("A backup is not for a terminal. Send it to a file, with `> FILE`.")
    open_installation(args, migrate=False)
    from django.conf import settings
    from django.db import DatabaseError

    from hazop.backups.saving import save

    path = Path(args.file).expanduser().resolve()
    if path.parent == settings.DATA and (path.name == "secret-key" or ".sqlite3" in path.name):
        raise ReliabilityError(f"{args.file} is a part of the installation. Name another file.")
    key = None if os.environ.get("GUIDEWORD_SECRET_KEY") else settings.SECRET_KEY
    try:
        with _standard_output() if piped else whole_file(path) as stream:
            manifest = save(stream, key)
    except OSError as error:
        raise ReliabilityError(f"{args.file} cannot be written: {error.strerror}.") from error
    except DatabaseError as error:
        raise ReliabilityError(f"The database cannot be read: {error}") from error
    rows = sum(table.rows for table in manifest.tables.values())
    print(f"Backed up {rows:,} rows of {len(manifest.tables)} tables.", file=sys.stderr)
    return 0


def _standard_output() -> IO[bytes]:
    return _Pipe(io.FileIO(sys.stdout.fileno(), "w", closefd=False))


class _Pipe(io.BufferedWriter):
    """A file that the shell has opened with `>>` seems to seek, but writes only at its end."""

    def seek(self, *_: int) -> int:
        raise io.UnsupportedOperation


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """It takes the place of any older one only once it is on disk. Its owner alone may read it."""
    if path.exists() and not path.is_file():
        raise ReliabilityError(f"{path} is not a plain file. Name one, or - for standard output.")
    handle, draft = tempfile.mkstemp(prefix=f".{path.name}.", dir=path.parent)
    try:
        with open(handle, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(handle)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
