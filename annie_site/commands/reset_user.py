"""Let someone back in when no administrator can. With no option, it only lifts a lockout."""

import argparse
import sys

from annie_site.password_prompt import read_password
from annie_site.serving import CannotStart, prepare_database, report_failure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME")
    parser.add_argument(
        "--password", action="store_true", help="ask for a password, good for the next sign-in"
    )
    parser.add_argument(
        "--two-step", action="store_true", help="remove the authenticator app and recovery codes"
    )


def run(args: argparse.Namespace) -> int:
    try:
        prepare_database()
    except CannotStart as error:
        return report_failure(error)
    from accounts.writes import Refused

    try:
        print(_reset(args.name, password=args.password, two_step=args.two_step))
    except Refused as refusal:
        print(f"Nothing was changed. {refusal}", file=sys.stderr)
        return 2
    return 0


def _reset(name: str, *, password: bool, two_step: bool) -> str:
    from django.db import transaction

    from accounts.actions import users
    from accounts.models import User
    from accounts.writes import Refused

    user = User.objects.find(User.normalize_username(name)) if name.isprintable() else None
    if user is None:
        raise Refused("There is no account of that name. Check ANNIE_DATA_DIR and DATABASE_URL.")
    if not user.is_active:
        raise Refused(f"{user.username} is deactivated. An administrator can reactivate them.")
    if not password and not two_step:
        users.unlock_user(actor=None, user_id=user.pk)
        return f"{user.username} is unlocked."
    new_password = read_password() if password else None
    done = []
    with transaction.atomic():
        if new_password is not None:
            users.reset_password(actor=None, user_id=user.pk, password=new_password)
            done.append("The password must be changed at the next sign-in.")
        if two_step:
            users.reset_two_step(actor=None, user_id=user.pk)
            done.append("Two-step sign-in is removed.")
    return " ".join([*done, f"The sessions and API tokens of {user.username} have ended."])
