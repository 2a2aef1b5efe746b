"""`guideword health`: for a container's health check."""

import argparse

from hazop.config.commands.installation import add_data_argument, open_installation
from reliability.errors import ReliabilityError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("queue", choices=["quick", "long"])
    add_data_argument(parser)


def run(args: argparse.Namespace) -> int:
    open_installation(args, migrate=False)
    from hazop.jobs import upkeep

    if not upkeep.on_this_machine(upkeep.living_workers()).filter(queue=args.queue).exists():
        raise ReliabilityError(f"No {args.queue} worker on this machine shows a sign of life.")
    return 0
