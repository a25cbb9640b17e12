"""What administrators keep, in the form that the audit log records and stale forms are told by."""

import hashlib
import json
from typing import Any

from django.db.models import QuerySet

from placement.models import (
    Affiliate,
    AffiliateAlias,
    Case,
    LanguageSynonym,
    Round,
    RoundCapacity,
    Service,
    ServiceNeed,
    Support,
)
from placement.models.named import Named


def describe_record(record: Named) -> dict[str, Any]:
    facts: dict[str, Any] = {"name": record.name}
    match record:
        case Affiliate():
            offers = record.offers.order_by("support__key")
            average = record.min_average_size
            facts |= {
                "active": record.active,
                "languages": record.languages,
                "nationalities": record.nationalities,
                "large_families": record.large_families,
                "single_parents": record.single_parents,
                "min_average_size": None if average is None else float(average),
                "offers": dict(offers.values_list("support__name", "offered")),
                "aliases": list(record.aliases.values_list("name", flat=True)),
            }
        case AffiliateAlias():
            facts["affiliate"] = record.affiliate.name
        case Support():
            facts["medical"] = record.medical
        case LanguageSynonym():
            facts["language"] = record.language
    return facts


def fingerprint_record(record: Named) -> str:
    """Differs after any change, whichever form or file made it."""
    facts = json.dumps(describe_record(record), sort_keys=True)
    return hashlib.sha256(facts.encode()).hexdigest()[:20]


def explain_why_kept(record: Named) -> str:
    """Why the record cannot be deleted. Empty if it can."""
    match record:
        case Affiliate():
            return "An affiliate stays on record. Untick “Active” instead."
        case Service(is_head_count=True):
            return "The head counts are built in."
        case Support() if Case.objects.filter(support_needs=record).exists():
            return "Families on record need this support. Officers can switch it off for a round."
        case Service() if ServiceNeed.objects.filter(service=record).exists():
            return "Families on record need this service. Empty its capacities to stop limiting it."
        case Service() if record.capacities.exists():
            return "Affiliates have capacities for this service. Empty those first."
        case Service() if RoundCapacity.objects.filter(service=record).exists():
            return "A round has its own limit on this service."
    return ""


def list_open_boards() -> QuerySet[Round]:
    """Rounds that are optimized and not yet approved: those that a change puts out of date."""
    rounds = Round.objects.exclude(status=Round.Status.APPROVED).filter(optimization__isnull=False)
    return rounds.only("name").order_by("allocated_on", "id")


def load_synonyms() -> dict[str, str]:
    return dict(LanguageSynonym.objects.values_list("name", "language"))
