"""What the commands that use the database share."""

import argparse
import os

import django
from django.core.management import call_command

from reliability.errors import ReliabilityError


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", metavar="DIR", help="the data folder (default: ~/.guideword)")


def open_installation(args: argparse.Namespace, *, migrate: bool = True) -> None:
    # Through the environment, so that child processes open the same installation.
    if args.data:
        os.environ["GUIDEWORD_DATA"] = os.path.abspath(os.path.expanduser(args.data))
    os.environ["DJANGO_SETTINGS_MODULE"] = "hazop.config.settings"
    try:
        django.setup()
    except OSError as error:
        raise ReliabilityError(
            f"The data folder cannot be used: {error}. Name another with --data."
        ) from error
    if migrate:
        call_command("migrate", verbosity=0, skip_checks=True)
