"""Adding and changing an affiliate, with its aliases and the supports that it offers."""

from collections.abc import Mapping, Sequence
from typing import Any

from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.named import check_affiliate_name, load_unchanged, record_change, store
from placement.files.names import name_key
from placement.models import Affiliate, AffiliateAlias, Support
from placement.queries.administration import describe_record

DETAILS = (
    "name",
    "active",
    "languages",
    "nationalities",
    "large_families",
    "single_parents",
    "min_average_size",
)


@action
def save_affiliate(
    *,
    actor: User,
    affiliate_id: int | None = None,
    seen: str = "",
    details: Mapping[str, Any],
    offers: Mapping[Support, bool | None] | None = None,
    aliases: Sequence[str] | None = None,
) -> Affiliate:
    """Add one, or change the one whose fingerprint was `seen`. What is left out stays."""
    require(actor, Permission.MANAGE_AFFILIATES)
    if unknown := details.keys() - set(DETAILS):
        raise ValueError(f"Not details of an affiliate: {sorted(unknown)}")
    affiliate = load_unchanged(Affiliate, affiliate_id, seen)
    before = describe_record(affiliate) if affiliate.pk else {}
    for detail, value in details.items():
        setattr(affiliate, detail, value)
    check_affiliate_name(affiliate.name, owner=affiliate)
    store(affiliate)

    names = list(before.get("aliases", []) if aliases is None else aliases)
    if before:
        names.append(before["name"])  # Files that use a former name still find it.
    _set_aliases(affiliate, names)
    for support, offered in (offers or {}).items():
        if not Support.objects.filter(pk=support.pk).exists():
            raise Refused(f"The support “{support}” has been deleted.")
        if offered is None:
            affiliate.offers.filter(support=support).delete()
        else:
            affiliate.offers.update_or_create(support=support, defaults={"offered": offered})

    record_change(actor, Event.AFFILIATE_CHANGED, affiliate, before, about=[affiliate])
    return affiliate


def _set_aliases(affiliate: Affiliate, names: Sequence[str]) -> None:
    wanted = {name_key(name): name for name in reversed(names)}
    wanted.pop(affiliate.key, None)
    affiliate.aliases.exclude(key__in=wanted).delete()
    kept = {alias.key: alias for alias in affiliate.aliases.all()}
    for key, name in wanted.items():
        alias = kept.get(key) or AffiliateAlias(affiliate=affiliate)
        if alias.name != name:
            check_affiliate_name(name, owner=affiliate)
            alias.name = name
            store(alias)
