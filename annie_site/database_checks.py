"""Whether this installation may use its database. Writing with the wrong key cannot be undone."""

from django.apps import apps

from accounts.audit import chain
from accounts.models import AuditEvent, AuditHead
from annie_site import schema


def find_mismatch() -> str:
    applied = schema.list_applied()
    if unknown := schema.list_unknown([name for name in applied if name[0] in apps.app_configs]):
        return (
            f"The database belongs to a later version of Annie (it has {'.'.join(unknown[0])})."
            " Upgrade Annie, or restore the backup from before that upgrade."
        )
    if any(app == "accounts" for app, _ in applied) and not _has_the_audit_key():
        return (
            "The audit key is not the one that this database’s log was written with. Copy"
            " audit.key from the original data folder, or set ANNIE_AUDIT_KEY."
        )
    return ""


def _has_the_audit_key() -> bool:
    """Either end of the log will do, so that a log that was tampered with can still be read."""
    head = AuditHead.objects.values_list("number", "digest", "seal").first()
    if head is None or not head[0] or chain.seal_head(*head[:2]) == head[2]:
        return True
    first = AuditEvent.objects.filter(number=1).first()
    return first is not None and chain.digest_event(first, "") == first.digest
