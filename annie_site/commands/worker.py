"""Run background jobs alone, until Ctrl-C: beside `annie serve --no-worker`, or on another host."""

import argparse
import time

from annie_site.serving import (
    CannotStart,
    prepare_real_database,
    report_failure,
    until_interrupted,
)
from annie_site.supervisor import running_worker


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Its settings are environment variables, such as ANNIE_WORKERS."""


def run(args: argparse.Namespace) -> int:
    try:
        prepare_real_database()
    except CannotStart as error:
        return report_failure(error)
    with until_interrupted(), running_worker():
        print("Annie’s worker is running (Ctrl-C stops it)", flush=True)
        while True:
            time.sleep(3600)
    return 0
