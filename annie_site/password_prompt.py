import sys
from getpass import getpass


def read_password() -> str:
    """From the terminal, or the first line of standard input. An argument would show in `ps`."""
    from accounts.writes import Refused  # Needs Django to have been set up.

    try:
        if not sys.stdin.isatty():
            password = sys.stdin.readline().rstrip("\r\n")
        elif (password := getpass("Password (12 characters or more): ")) != getpass("Again: "):
            raise Refused("The two passwords differ.")
    except (EOFError, KeyboardInterrupt):
        password = ""
    except UnicodeDecodeError:
        raise Refused("The password is not text in this terminal’s encoding.") from None
    if not password:
        raise Refused("No password was given.")
    return password
