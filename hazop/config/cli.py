"""The `guideword` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

COMMANDS = {
    "serve": "Start the web server and its workers.",
    "adduser": "Make an account, and print its API token.",
    "analyse": "Work out the probabilities of a study, with no server.",
    "convert": "Write a file in another format.",
    "backup": "Write the whole installation to one file.",
    "restore": "Put a backup into an installation.",
    "worker": "Run a worker alone.",
    "migrate": "Bring the database up to date.",
    "health": "Tell whether a worker on this machine is alive.",
}
CLASH = """Another package has overwritten Guideword's `reliability` library.
A package on PyPI installs a folder of the same name. Install Guideword again, in an
environment of its own: python3 -m venv guideword && guideword/bin/pip install ..."""


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not library_is_ours():
        print(CLASH, file=sys.stderr)
        return 1
    from reliability.errors import ReliabilityError

    parser = argparse.ArgumentParser(prog="guideword", description="HAZOP and fault trees.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported: `analyse` does not wait for Django.
        if words[:1] == [name]:
            module = import_module(f"hazop.config.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(words)
    try:
        return args.run(args)
    except ReliabilityError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def library_is_ours() -> bool:
    try:
        import reliability.errors
    except ImportError:
        return False
    # The other package replaces `__init__.py`, and leaves the rest of our files beside it.
    return not hasattr(reliability, "Distributions")
