from accounts.management.commands._replaced import Replaced


class Command(Replaced):
    help = "Use `annie reset-user NAME --password`, which is recorded in the audit log."
