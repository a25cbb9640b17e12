"""Parts of the actions on what administrators name: affiliates, supports and the like."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.writes import Refused
from placement.files.names import name_key
from placement.models import Affiliate, AffiliateAlias
from placement.models.named import Named
from placement.queries.administration import describe_record, fingerprint_record

N = TypeVar("N", bound=Named)


def load_unchanged(model: type[N], pk: int | None, seen: str) -> N:
    """The record as its form showed it, or a new one where there is no id."""
    if pk is None:
        return model()
    record = model._default_manager.filter(pk=pk).first()
    if record is None:
        raise Refused(f"Someone has deleted this {model._meta.verbose_name}.")
    if fingerprint_record(record) != seen:
        raise Refused(
            f"Someone changed “{record}” after you opened it. Open it again to see their change."
        )
    return record


def check_affiliate_name(name: str, *, owner: Affiliate | None = None) -> None:
    """Names and aliases share one space, since a file may use either."""
    key, own = name_key(name), (owner and owner.pk) or 0
    if other := Affiliate.objects.filter(key=key).exclude(pk=own).first():
        raise Refused(f"There is already an affiliate named “{other}”.")
    alias = AffiliateAlias.objects.filter(key=key).first()
    if alias and alias.affiliate_id != own:
        raise Refused(f"“{alias}” is already an alias of “{alias.affiliate}”.")


def store(record: Named) -> None:
    record.name = " ".join(record.name.split())
    record.key = name_key(record.name)
    if not record.key:
        raise Refused("Give it a name.")
    others = type(record)._default_manager.exclude(pk=record.pk)
    if other := others.filter(key=record.key).first():
        raise Refused(f"The {record._meta.verbose_name} “{other}” exists already.")
    try:
        record.full_clean()
    except ValidationError as error:
        raise Refused(f"“{record}”: {' '.join(error.messages)}") from error
    record.save()


def record_change(
    actor: User,
    kind: Event,
    record: Named,
    before: Mapping[str, Any],
    about: Iterable[models.Model] = (),
) -> None:
    """Record what differs from `before`, which is empty for a new record."""
    after, noun = describe_record(record), record._meta.verbose_name
    if not before:
        audit.record(actor, kind, f"added the {noun} “{record}”", about=about, after=after)
    elif changed := [fact for fact in after if after[fact] != before[fact]]:
        verb = "changed"
        if changed == ["active"]:
            verb = "reactivated" if after["active"] else "deactivated"
        audit.record(
            actor,
            kind,
            f"{verb} the {noun} “{record}”",
            about=about,
            before={fact: before[fact] for fact in changed},
            after={fact: after[fact] for fact in changed},
        )
