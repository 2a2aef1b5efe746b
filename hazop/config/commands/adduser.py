"""`guideword adduser`."""

import argparse

from hazop.config.commands.installation import add_data_argument, open_installation
from reliability.errors import ReliabilityError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME")
    parser.add_argument("--admin", action="store_true", help="may invite people, reset passwords")
    parser.add_argument("--reset", action="store_true", help="for an account that exists")
    add_data_argument(parser)


def run(args: argparse.Namespace) -> int:
    open_installation(args)
    from django.core.exceptions import ValidationError

    from hazop.accounts import services
    from hazop.accounts.models import User

    user = User.objects.filter(username__iexact=args.name).first()
    if user and not args.reset:
        raise ReliabilityError(f"{args.name} exists. Add --reset for a new link and token.")
    try:
        user = user or services.add_user(args.name, admin=args.admin)
    except ValidationError as error:
        raise ReliabilityError(f"{args.name}: {' '.join(error.messages)}") from error
    User.objects.filter(pk=user.pk).update(
        is_active=True, is_superuser=user.is_superuser or args.admin
    )
    print(f"To set a password, open this on the server: {services.invite(user=user)}")
    print(f"API token of {user.username}:")
    print(services.make_token(user, "Command line")[1])
    return 0
