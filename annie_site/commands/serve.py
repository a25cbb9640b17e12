"""Migrate the database, then run the web server and the background worker until Ctrl-C."""

import argparse
import sys

from annie_site.exposure import describe_exposure
from annie_site.serving import CannotStart, prepare_real_database, report_failure, serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: this computer only")
    parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")
    parser.add_argument(
        "--no-worker", action="store_true", help="leave jobs to `annie worker` elsewhere"
    )


def run(args: argparse.Namespace) -> int:
    try:
        prepare_real_database()
        if warning := describe_exposure(args.host):
            print(warning, file=sys.stderr)
        serve(args.host, args.port, worker=not args.no_worker, on_ready=_announce)
    except CannotStart as error:
        return report_failure(error)
    return 0


def _announce(address: str) -> None:
    from accounts.models import User

    if not User.objects.exists():
        print("There is no account yet. In another terminal, create the first one:\n")
        print("    annie create-user NAME --role administrator --role supervisor\n")
        print("One person may hold several roles.")
    print(f"Annie is at {address} (Ctrl-C stops it)", flush=True)
