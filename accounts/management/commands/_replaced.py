from typing import Any, NoReturn

from django.core.management.base import BaseCommand, CommandError


class Replaced(BaseCommand):
    """Says what to use instead, whatever its arguments."""

    def run_from_argv(self, argv: list[str]) -> NoReturn:
        self.stderr.write(self.help)
        raise SystemExit(2)

    def execute(self, *args: Any, **options: Any) -> NoReturn:
        raise CommandError(self.help, returncode=2)
