"""What the commands that work on files alone have in common. Nothing here loads Django."""


class BadInput(Exception):
    """Ends a command with its message and exit status 2."""
