"""Create an account. The password is asked for, or read from standard input if that is piped."""

import argparse
import sys

from accounts.roles import Role
from annie_site.password_prompt import read_password
from annie_site.serving import CannotStart, prepare_database, report_failure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the name to sign in with")
    parser.add_argument(
        "--role",
        action="extend",
        nargs="+",
        required=True,
        choices=[role.value for role in Role],
        help="one person may hold several",
    )
    parser.add_argument("--full-name", default="", help="shown on pages and in the history")


def run(args: argparse.Namespace) -> int:
    try:
        prepare_database()
    except CannotStart as error:
        return report_failure(error)
    from accounts.actions.users import create_user, describe_new_user
    from accounts.writes import Refused

    names = {"username": args.name, "full_name": args.full_name}
    try:
        describe_new_user(**names)  # Before the password is typed twice for nothing.
        user = create_user(
            actor=None, password=read_password(), roles=map(Role, args.role), **names
        )
    except Refused as refusal:
        print(f"No account was created. {refusal}", file=sys.stderr)
        return 2
    print(f"Created {user.username}: {', '.join(user.roles)}.")
    return 0
