"""`guideword worker`: a Celery worker for one queue."""

import argparse
import os
import warnings

from celery.exceptions import SecurityWarning

from hazop.config.commands.installation import add_data_argument, open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("queue", choices=["quick", "long"])
    parser.add_argument("--jobs", type=int, default=2, help="how many run at once (default: 2)")
    parser.add_argument("--parent", type=int, help=argparse.SUPPRESS)
    add_data_argument(parser)


def run(args: argparse.Namespace) -> int:
    # Django's checks would load every page's module into each worker.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    open_installation(args, migrate=False)
    from hazop.config.celery import app
    from hazop.jobs import upkeep
    from hazop.jobs.lane import Lane

    # Its warning about root would hide the link that a newcomer is looking for.
    warnings.simplefilter("ignore", SecurityWarning)
    lane = Lane(upkeep.worker_name(args.queue), args.queue, args.jobs)
    worker = app.Worker(
        hostname=lane.worker,
        queues=[args.queue],
        pool="solo",
        quiet=True,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    upkeep.start(lane, args.parent)
    try:
        worker.start()
    finally:
        upkeep.stop(lane)
    return worker.exitcode or 0
