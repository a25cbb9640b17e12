"""API tokens. A token stands for its owner, so it has the rights that they have now."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from knox.models import AuthToken

from accounts import audit
from accounts.actions.actors import require_current
from accounts.audit import Event
from accounts.models import ApiToken, User
from accounts.roles import Permission
from accounts.writes import Refused, action

MAX_DAYS = 365
MAX_TOKENS = 20
MAX_NAME_LENGTH = 60


def list_tokens(user: User) -> QuerySet[ApiToken]:
    return user.api_tokens.filter(expires_at__gt=timezone.now())


@action
def create_token(*, actor: User, name: str, days: int) -> str:
    """Return the token. Only its hash is kept, so it cannot be shown again."""
    require_current(actor, Permission.OWN_ACCOUNT)
    if not 1 <= len(name) <= MAX_NAME_LENGTH:
        raise Refused(f"Give the token a name of up to {MAX_NAME_LENGTH} characters.")
    if not 1 <= days <= MAX_DAYS:
        raise Refused(f"A token lasts from 1 to {MAX_DAYS} days.")
    if list_tokens(actor).filter(name=name).exists():
        raise Refused("You already have a token of that name. Choose another, or revoke it.")
    if list_tokens(actor).count() >= MAX_TOKENS:
        raise Refused(f"You already have {MAX_TOKENS} tokens. Revoke one first.")
    secret, text = AuthToken.objects.create(actor, expiry=timedelta(days=days))
    token = actor.api_tokens.create(name=name, expires_at=secret.expiry, digest=secret.digest)
    audit.record(
        actor,
        Event.TOKEN_CREATED,
        f"created API token {token.pk}",
        about=[actor],
        after={"expires": secret.expiry},
        reason=name,
    )
    return str(text)


@action
def revoke_token(*, actor: User, token_id: int) -> None:
    require_current(actor, Permission.OWN_ACCOUNT)
    token = list_tokens(actor).filter(pk=token_id).first()
    if token is None:
        raise Refused("That token has already expired or been revoked.")
    AuthToken.objects.filter(digest=token.digest).delete()
    token.delete()
    audit.record(actor, Event.TOKEN_REVOKED, f"revoked API token {token_id}", about=[actor])


def delete_tokens(user: User) -> int:
    """For an action that records the reason. Returns how many still worked."""
    count = list_tokens(user).count()
    AuthToken.objects.filter(user=user).delete()
    user.api_tokens.all().delete()
    return count
