from accounts.models.audit import AuditDetail, AuditEvent, AuditHead, AuditSubject
from accounts.models.users import User

__all__ = ["AuditDetail", "AuditEvent", "AuditHead", "AuditSubject", "User"]
