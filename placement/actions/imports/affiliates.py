"""Affiliates, what they offer, and their capacities for one fiscal year."""

from typing import Any

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.actions.imports.plan import Plan
from placement.engine.problem import LARGE_FAMILY, SINGLE_PARENT
from placement.engine.wording import count_units, name_service
from placement.files.affiliates import read_affiliates
from placement.files.countries import country_name
from placement.files.names import name_key
from placement.files.records import AffiliateRecord, LimitRecord
from placement.models import Affiliate, AffiliateAlias, Capacity, Offer, Service, Support
from placement.queries.usage import count_used

_FIELDS = {
    "languages": "Languages",
    "nationalities": "Nationalities",
    "large_families": "Large families",
    "single_parents": "Single parents",
    "min_average_size": "Minimum average family size",
}
_LIMITS = {
    "capacity": "Capacity",
    "minimum": "Yearly minimum",
    "round_maximum": "Most per round",
    "round_minimum": "Least per round",
}
_NO_LIMIT = "no limit"


class AffiliatesPlan(Plan[AffiliateRecord]):
    permission = Permission.MANAGE_AFFILIATES
    nouns = ("affiliate", "affiliates")
    needs_year = True
    read = staticmethod(read_affiliates)

    def compare(self) -> None:
        assert self.target.fiscal_year is not None
        self.year = self.target.fiscal_year
        self.services = {service.name: service for service in Service.objects.all()}
        self.supports = {support.name: support for support in Support.objects.all()}
        self.capacities: dict[tuple[int, int], Capacity] = {
            (row.affiliate_id, row.service_id): row
            for row in Capacity.objects.filter(fiscal_year=self.year)
        }
        self.offers = {(row.affiliate_id, row.support_id): row for row in Offer.objects.all()}
        self.used = count_used(self.year)
        aliases = [*AffiliateAlias.objects.select_related("affiliate"), *self.aliases]
        self.owners = {alias.key: alias.affiliate for alias in aliases}
        self.owners |= {affiliate.key: affiliate for affiliate in self.affiliates.values()}
        self.unsaved: list[Affiliate | AffiliateAlias | Capacity | Offer] = []
        self.first_values: dict[str, str] = {}
        for record in self.records:
            key = name_key(record.name)
            affiliate = self.owners.setdefault(key, Affiliate(name=record.name, key=key))
            self._compare_one(affiliate, record)
        if others := {record.fiscal_year for record in self.records} - {None, self.year}:
            self.refuse(
                None,
                f"The file is for FY{others.pop()}, but was uploaded for FY{self.year}."
                " Upload it again for that year, or leave this column out.",
                "fiscal_year",
            )

    def describe(self, record: AffiliateRecord) -> dict[str, object]:
        limits = {
            f"{_LIMITS[name]} ({name_service(service)})": _NO_LIMIT if value is None else value
            for service, limit in record.limits.items()
            for name, value in _list_given(limit).items()
        }
        offers = {support[:1].upper() + support[1:]: has for support, has in record.offers.items()}
        return {
            "Affiliate": record.name,
            "Also known as": record.aliases,
            **limits,
            "Languages": record.languages,
            "Nationalities": [country_name(code) for code in record.nationalities or ()],
            **offers,
            _FIELDS["min_average_size"]: record.min_average_size,
        }

    def store(self, actor: User) -> AuditEvent:
        for row in self.unsaved:
            row.save()
        affiliates = [row for row in self.unsaved if isinstance(row, Affiliate)]
        what = f"affiliates and capacities for FY{self.year}"
        after = {"fiscal_year": self.year} | self.first_values
        return self.record(actor, Event.AFFILIATES_IMPORTED, what, affiliates, after)

    def _compare_one(self, affiliate: Affiliate, record: AffiliateRecord) -> None:
        changes_before, rows_before = len(self.changes), len(self.unsaved)
        self.unsaved.append(affiliate)
        self._compare_fields(affiliate, record)
        self._compare_aliases(affiliate, record)
        for service, limit in record.limits.items():
            self._compare_limit(affiliate, self.services[service], limit, record.row)
        for name in sorted(record.offers.keys() - {LARGE_FAMILY, SINGLE_PARENT}):
            support = self.supports[name]
            offer = self.offers.get((affiliate.pk, support.pk))
            self.note(affiliate, name, offer.offered if offer else None, record.offers[name])
            offer = offer or Offer(affiliate=affiliate, support=support)
            offer.offered = record.offers[name]
            self.unsaved.append(offer)
        if not affiliate.active:
            self.warn(record.row, f"{affiliate} is deactivated, so it takes no new families.")
        if affiliate.pk is None:
            # Shown as added, not as changed; the log still keeps what it started with.
            self.added.append(affiliate.name)
            started = self.changes[changes_before:]
            self.first_values |= {f"{c.subject}: {c.field}": c.after for c in started}
            del self.changes[changes_before:]
        elif not self.tally(changes_before):
            del self.unsaved[rows_before:]

    def _compare_fields(self, affiliate: Affiliate, record: AffiliateRecord) -> None:
        values: dict[str, Any] = {
            "languages": record.languages,
            "nationalities": record.nationalities,
            "large_families": record.offers.get(LARGE_FAMILY),
            "single_parents": record.offers.get(SINGLE_PARENT),
            "min_average_size": record.min_average_size,
        }
        for name, value in values.items():
            if value is not None or name in record.lifted:
                old = _spell(name, getattr(affiliate, name))
                self.note(affiliate, _FIELDS[name], old, _spell(name, value))
                setattr(affiliate, name, sorted(value) if isinstance(value, tuple) else value)

    def _compare_aliases(self, affiliate: Affiliate, record: AffiliateRecord) -> None:
        new = []
        for name in record.aliases:
            owner = self.owners.get(name_key(name))
            if owner is None:
                self.owners[name_key(name)] = affiliate
                self.unsaved.append(AffiliateAlias(name=name, affiliate=affiliate))
                new.append(name)
            elif owner.key != affiliate.key:
                self.refuse(record.row, f"“{name}” is already a name of {owner}.", "aliases")
        self.note(affiliate, "Also known as", [], new)

    def _compare_limit(
        self, affiliate: Affiliate, service: Service, limit: LimitRecord, row: int
    ) -> None:
        stored = self.capacities.get((affiliate.pk, service.pk))
        is_new = stored is None  # With no row at all, an affiliate has no room, not endless room.
        stored = stored or Capacity(affiliate=affiliate, service=service, fiscal_year=self.year)
        given = {
            name: value
            for name, value in _list_given(limit).items()
            if value != getattr(stored, name) or (is_new and value is None)
        }
        if not given:
            return
        unit = name_service(service.name)
        for name, value in given.items():
            new = _NO_LIMIT if value is None else value
            self.note(affiliate, f"{_LIMITS[name]} ({unit})", getattr(stored, name), new)
            setattr(stored, name, value)
        self.unsaved.append(stored)
        for least, most in (("minimum", "capacity"), ("round_minimum", "round_maximum")):
            low, high = getattr(stored, least), getattr(stored, most)
            if high is not None and low > high:
                self.refuse(
                    row,
                    f"{_LIMITS[least]} ({low} {unit}) would be above"
                    f" {_LIMITS[most].lower()} ({high}) at {affiliate}.",
                )
        used = self.used[affiliate.pk][service.name] if affiliate.pk else 0
        if (capacity := given.get("capacity")) is not None and capacity < used:
            self.warn(
                row,
                f"{affiliate} already has {count_units(used, service.name)} in FY{self.year},"
                f" more than its new capacity of {capacity}.",
            )


def _list_given(limit: LimitRecord) -> dict[str, int | None]:
    values = {name: getattr(limit, name) for name in _LIMITS}
    return {name: v for name, v in values.items() if v is not None or name in limit.lifted}


def _spell(name: str, value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value
    return sorted(map(country_name, value) if name == "nationalities" else value) or "none"
