"""`guideword restore`."""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from hazop.config.commands.backup import whole_file
from hazop.config.commands.installation import add_data_argument, open_installation
from reliability.errors import ReliabilityError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the backup; - for standard input")
    parser.add_argument(
        "--replace", action="store_true", help="discard all that the installation holds"
    )
    add_data_argument(parser)


def run(args: argparse.Namespace) -> int:
    if args.file == "-" and sys.stdin.isatty():
        raise ReliabilityError("Send the backup to standard input, with `< FILE`.")
    open_installation(args, migrate=False)
    from django.conf import settings
    from django.db import DatabaseError

    from hazop.backups.archive import Reader
    from hazop.backups.restoring import restore

    name = "Standard input" if args.file == "-" else args.file
    try:
        with _opened(args.file, settings.DATA) as stream:
            backup = Reader(stream, name)
            notes = restore(backup, replace=args.replace)
    except OSError as error:
        raise ReliabilityError(f"{name}: {error.strerror}. Nothing was restored.") from error
    except DatabaseError as error:
        raise ReliabilityError(f"Nothing was restored. The database said: {error}") from error
    except ReliabilityError as error:
        raise ReliabilityError(f"{error} Nothing was restored.") from error
    print(f"Restored the backup of {backup.manifest.made:%Y-%m-%d %H:%M} UTC.")
    key = backup.manifest.secret_key
    if key and key != settings.SECRET_KEY and not os.environ.get("GUIDEWORD_SECRET_KEY"):
        with whole_file(settings.DATA / "secret-key") as file:
            file.write(key.encode())
        notes.append("A server that is running takes the backup's secret key at its next start.")
    print(*notes, "Everyone must sign in again.", sep="\n")
    return 0


@contextmanager
def _opened(name: str, folder: Path) -> Iterator[IO[bytes]]:
    """A pipe is copied to disk first, since all of a backup is checked before any is used."""
    with open(0 if name == "-" else os.path.expanduser(name), "rb") as given:
        if given.seekable():
            yield given
            return
        with tempfile.TemporaryFile(dir=folder) as copy:
            shutil.copyfileobj(given, copy)
            yield copy
