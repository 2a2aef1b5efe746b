"""An older version's backup into one of this version, by way of a scratch installation.

That is on SQLite, so the real database needs no change of schema in order to take the rows. And it
is in a process of its own, so no migration can reach the real one.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from hazop.backups import loading, saving, schema
from hazop.backups.archive import Reader
from reliability.errors import ReliabilityError


@contextmanager
def upgraded(backup: Reader) -> Iterator[Reader]:
    with (
        tempfile.TemporaryDirectory(prefix="restoring-", dir=settings.DATA) as folder,
        tempfile.TemporaryFile(dir=folder) as new,
    ):
        scratch = {"GUIDEWORD_DATA": folder, "DATABASE_URL": "", "REDIS_URL": ""}
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | scratch | {"DJANGO_SETTINGS_MODULE": "hazop.config.settings"},
            stdin=backup.stream,
            stdout=new,
            stderr=subprocess.PIPE,
            text=True,
        )
        if done.returncode:
            why = done.stderr.strip().rpartition("\n")[2]
            raise ReliabilityError(f"{backup.name} could not be brought up to this version: {why}")
        yield Reader(new, backup.name)


def main() -> None:
    django.setup()
    backup = Reader(sys.stdin.buffer, "It")
    migrations = backup.manifest.migrations
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.migrate([], [step for step in plan if (step[0].app_label, step[0].name) in migrations])
    with transaction.atomic():
        loading.replace(backup, schema.kept(schema.models(migrations)))
    call_command("migrate", verbosity=0, skip_checks=True, stdout=sys.stderr)
    with open(sys.stdout.fileno(), "wb", closefd=False) as new:
        saving.save(new, None)


if __name__ == "__main__":
    main()
