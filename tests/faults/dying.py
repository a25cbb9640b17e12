"""The `annie` command, killed when an import has written its families and is about to commit."""

import os
import signal
import sys

from django.db.models.signals import post_save

from annie_site.cli import main


def die_at_an_import(instance, **_):
    if getattr(instance, "kind", "") == "cases_imported":
        from placement.models import Member

        if Member.objects.exists():
            os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    post_save.connect(die_at_an_import)
    sys.exit(main())
