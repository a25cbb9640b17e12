from django.core.exceptions import PermissionDenied

from accounts.models import User
from accounts.roles import Permission
from accounts.writes import require


def require_current(actor: User, permission: Permission) -> None:
    """Judge the actor as they are now: a request under way must not outlast a reset."""
    current = User.objects.get(pk=actor.pk)
    if current.session_epoch != actor.session_epoch:
        raise PermissionDenied("Your session has ended.")
    require(current, permission)
