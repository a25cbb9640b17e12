"""The words that an agency adds: aliases, supports, services and other names for languages."""

from typing import Any

from accounts import audit
from accounts.audit import Event
from accounts.models import User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.named import check_affiliate_name, load_unchanged, record_change, store
from placement.engine.problem import BUILT_IN_SUPPORTS, ENGLISH, HEAD_COUNTS
from placement.files.languages import language_name
from placement.files.names import name_key
from placement.models import (
    Affiliate,
    AffiliateAlias,
    Case,
    LanguageSynonym,
    Member,
    Service,
    Support,
)
from placement.models.named import Named
from placement.queries.administration import describe_record, explain_why_kept, load_synonyms

_EVENTS: dict[type[Named], Event] = {
    AffiliateAlias: Event.ALIAS_CHANGED,
    Support: Event.SUPPORT_CHANGED,
    Service: Event.SERVICE_CHANGED,
    LanguageSynonym: Event.SYNONYM_CHANGED,
}
_BUILT_IN = {
    *HEAD_COUNTS,
    *BUILT_IN_SUPPORTS,
    *("families", "languages", "nationalities", "large families", "single parents"),
}
_SPOKEN = ("none", "some", "good")


@action
def save_alias(
    *, actor: User, record_id: int | None = None, seen: str = "", name: str, affiliate: Affiliate
) -> AffiliateAlias:
    require(actor, Permission.MANAGE_AFFILIATES)
    alias = load_unchanged(AffiliateAlias, record_id, seen)
    before = _describe(alias)
    about = [affiliate, alias.affiliate] if before else [affiliate]
    if name_key(name) != alias.key:
        check_affiliate_name(name)
    alias.name, alias.affiliate = name, affiliate
    store(alias)
    record_change(actor, Event.ALIAS_CHANGED, alias, before, about)
    return alias


@action
def save_support(
    *, actor: User, record_id: int | None = None, seen: str = "", name: str, medical: bool
) -> Support:
    require(actor, Permission.MANAGE_AFFILIATES)
    support = load_unchanged(Support, record_id, seen)
    before = _describe(support)
    if name != support.name:
        # Approved rounds and stored warnings hold the name, and masking finds it by name.
        if before and support.cases.exists():
            raise Refused("Families on record need this support, so it keeps its name.")
        _check_added_name(name, Service)
    support.name, support.medical = name, medical
    store(support)
    record_change(actor, Event.SUPPORT_CHANGED, support, before)
    return support


@action
def save_service(
    *, actor: User, record_id: int | None = None, seen: str = "", name: str
) -> Service:
    require(actor, Permission.MANAGE_AFFILIATES)
    service = load_unchanged(Service, record_id, seen)
    if service.is_head_count:
        raise Refused("The head counts are built in, and keep their names.")
    before = _describe(service)
    if name != service.name:
        _check_added_name(name, Support)
    service.name = name
    store(service)
    record_change(actor, Event.SERVICE_CHANGED, service, before)
    return service


@action
def save_synonym(
    *, actor: User, record_id: int | None = None, seen: str = "", name: str, language: str
) -> LanguageSynonym:
    require(actor, Permission.MANAGE_AFFILIATES)
    synonym = load_unchanged(LanguageSynonym, record_id, seen)
    before = _describe(synonym)
    others = {other: usual for other, usual in load_synonyms().items() if other != synonym.name}
    synonym.name, synonym.language = name, language_name(language, others)
    if name_key(name) == name_key(synonym.language):
        raise Refused(f"“{synonym.language}” is already the usual name of that language.")
    if name_key(name) in {name_key(usual) for usual in (ENGLISH, *others.values())}:
        raise Refused(f"“{name}” is the usual name of a language. Enter it as the language.")
    store(synonym)
    record_change(actor, Event.SYNONYM_CHANGED, synonym, before)
    _respell(actor, synonym)
    return synonym


@action
def delete_record(*, actor: User, model: type[Named], record_id: int, seen: str) -> None:
    require(actor, Permission.MANAGE_AFFILIATES)
    record = load_unchanged(model, record_id, seen)
    if obstacle := explain_why_kept(record):
        raise Refused(obstacle)
    before = describe_record(record)
    about = [record.affiliate] if isinstance(record, AffiliateAlias) else []
    if isinstance(record, Support) and (offers := list(record.offers.select_related("affiliate"))):
        before["offers"] = {offer.affiliate.name: offer.offered for offer in offers}
        about = [offer.affiliate for offer in offers]
        record.offers.all().delete()
    summary = f"deleted the {model._meta.verbose_name} “{record}”"
    audit.record(actor, _EVENTS[model], summary, about=about, before=before)
    record.delete()


def _describe(record: Named) -> dict[str, Any]:
    return describe_record(record) if record.pk else {}


def _check_added_name(name: str, other_kind: type[Named]) -> None:
    """Supports and services are columns of one file, so no two may share a name."""
    key = name_key(name)
    if key in _BUILT_IN:
        raise Refused(f"“{name}” is built in. Choose another name.")
    if other := other_kind._default_manager.filter(key=key).first():
        raise Refused(f"“{other}” is already a {other._meta.verbose_name}. Choose another name.")


def _respell(actor: User, synonym: LanguageSynonym) -> None:
    """Bring affiliates and waiting families into line, or new files would stop matching them."""
    old, new = language_name(synonym.name), synonym.language
    if old == new or name_key(old) != synonym.key:
        return  # Nothing is stored under that spelling.
    waiting = Case.objects.filter(status=Case.Status.WAITING)
    records: list[Affiliate | Case] = [*Affiliate.objects.all(), *waiting.only("languages")]
    changed = [record for record in records if old in (record.languages or ())]
    for record in changed:
        record.languages = sorted({*(record.languages or ()), new} - {old})
        record.save(update_fields=["languages"])
    for member in Member.objects.filter(case__in=waiting).only("languages"):
        if level := member.languages.pop(old, None):
            levels = (level, member.languages.get(new, level))
            member.languages[new] = max(levels, key=_SPOKEN.index)
            member.save(update_fields=["languages"])
    if changed:
        audit.record(
            actor,
            Event.SYNONYM_CHANGED,
            f"respelled “{old}” as “{new}” for affiliates and waiting families",
            about=changed,
            before={"language": old},
            after={"language": new},
        )
