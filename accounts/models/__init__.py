from accounts.models.audit import AuditDetail, AuditEvent, AuditHead, AuditSubject
from accounts.models.credentials import ApiToken, RecoveryCode
from accounts.models.users import User

__all__ = [
    "ApiToken",
    "AuditDetail",
    "AuditEvent",
    "AuditHead",
    "AuditSubject",
    "RecoveryCode",
    "User",
]
