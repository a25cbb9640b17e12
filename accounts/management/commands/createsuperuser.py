from accounts.management.commands._replaced import Replaced


class Command(Replaced):
    help = "Use `annie create-user NAME --role ROLE`, which is recorded in the audit log."
