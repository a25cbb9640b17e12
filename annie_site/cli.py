"""The `annie` command: Annie's own commands first, then Django's."""

import argparse
import io
import os
import sys
from importlib import import_module

from annie_site.on_files import BadInput
from placement.engine.solution import SolveError

# Imported one at a time, so that a command on files never loads Django.
COMMANDS = {
    "demo": "start a made-up agency, ready to sign in to",
    "serve": "migrate, then run the web server and the worker",
    "worker": "run background jobs alone, such as on another host",
    "backup": "save all the data in one file, also while serving",
    "restore": "fill a database from a backup",
    "create-user": "create an account, such as the first one",
    "reset-user": "reset a password or two-step sign-in, or lift a lockout",
    "place": "place cases from files",
    "simulate": "place a year from files round by round, with or without look-ahead",
    "read": "show how a cases file is understood",
    "evaluate": "train and test the employment models on a history file",
    "backtest": "place a past year again, and compare",
    "verify-audit": "check that the audit log has not been altered",
}


def main(argv: list[str] | None = None) -> int:
    name, *arguments = (sys.argv[1:] if argv is None else argv) or ["--help"]
    if name in ("-h", "--help"):
        print(_overview())
        return 0
    if name not in COMMANDS:
        return _run_django([name, *arguments])
    command = import_module(f"annie_site.commands.{name.replace('-', '_')}")
    parser = argparse.ArgumentParser(prog=f"annie {name}", description=command.__doc__)
    command.add_arguments(parser)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows code page lacks many of the letters that names from a file can have.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = command.run(parser.parse_args(arguments))
    except (BadInput, SolveError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Whatever read the output, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status


def _overview() -> str:
    lines = [f"  {name:<14}{summary}" for name, summary in COMMANDS.items()]
    return "\n".join(
        [
            "usage: annie COMMAND [options]\n",
            *lines,
            "\n`annie COMMAND --help` lists a command's options.",
            "Django's commands work too; `annie help` lists them.",
        ]
    )


def _run_django(arguments: list[str]) -> int:
    from django.core.management import execute_from_command_line

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "annie_site.settings")
    execute_from_command_line(["annie", *arguments])
    return 0
