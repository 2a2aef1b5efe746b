"""`guideword migrate`: what `serve` does first, as a step of its own."""

import argparse

from hazop.config.commands.installation import add_data_argument, open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_argument(parser)


def run(args: argparse.Namespace) -> int:
    open_installation(args)
    print("The database is up to date.")
    return 0
