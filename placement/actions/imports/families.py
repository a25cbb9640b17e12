"""Loading and storing many cases at once, with what hangs on them."""

from collections.abc import Iterable, Sequence

from django.db import DEFAULT_DB_ALIAS, connections

from placement.actions.imports.corrections import CASE_FIELDS, Family
from placement.actions.imports.links import link_awaited, restate_links
from placement.actions.imports.members import MEMBER_FIELDS
from placement.models import Case, Member, Service, ServiceNeed, StatedLink, Support
from placement.queries.batches import BATCH_SIZE, filter_in_batches, select_in_batches

SupportNeed = Case.support_needs.through


def load_families(numbers: Iterable[str]) -> dict[str, Family]:
    cases = select_in_batches(Case.objects.select_related("tie", "affiliate"), "number", numbers)
    by_id = {case.pk: Family(case=case) for case in cases}
    for member in select_in_batches(Member.objects.all(), "case", by_id):
        by_id[member.case_id].members.append(member)
    services = ServiceNeed.objects.values_list("case", "service__name", "amount")
    for pk, service, amount in select_in_batches(services, "case", by_id):
        by_id[pk].services[service] = amount
    supports = SupportNeed.objects.values_list("case", "support__name")
    for pk, support in select_in_batches(supports, "case", by_id):
        by_id[pk].supports.add(support)
    links = StatedLink.objects.values_list("case", "number")
    for pk, number in select_in_batches(links, "case", by_id):
        by_id[pk].stated_links.add(number)
    return {family.case.number: family for family in by_id.values()}


def store_families(new: Sequence[Family], changed: Sequence[Family]) -> list[Case]:
    """Returns the cases whose cross-references changed, which may be in other rounds."""
    added = Case.objects.bulk_create([family.case for family in new], BATCH_SIZE)
    update_cases([family.case for family in changed], CASE_FIELDS)
    families = [*new, *changed]
    ids = [family.case.pk for family in changed]
    _insert_members(new)
    _update_members([member for family in changed for member in family.members], ids)
    for needs in (ServiceNeed.objects.all(), SupportNeed.objects.all()):
        for batch in filter_in_batches(needs, "case", ids):
            batch.delete()
    services = dict(Service.objects.values_list("name", "pk"))
    ServiceNeed.objects.bulk_create(
        ServiceNeed(case=family.case, service_id=services[name], amount=amount)
        for family in families
        for name, amount in family.services.items()
        if amount
    )
    supports = dict(Support.objects.values_list("name", "pk"))
    SupportNeed.objects.bulk_create(
        SupportNeed(case=family.case, support_id=supports[name])
        for family in families
        for name in family.supports
    )
    return link_awaited(added) + restate_links({f.case: f.stated_links for f in families})


def update_cases(cases: Sequence[Case], fields: Iterable[str]) -> None:
    # An upsert, as bulk_update builds a CASE expression for every row and field.
    Case.objects.bulk_create(
        cases, BATCH_SIZE, update_conflicts=True, unique_fields=["id"], update_fields=list(fields)
    )


def _insert_members(families: Sequence[Family]) -> None:
    """As plain rows. bulk_create takes several times as long, and all other writers wait."""
    connection = connections[DEFAULT_DB_ALIAS]
    quote = connection.ops.quote_name
    fields = [field for field in Member._meta.fields if field.name in MEMBER_FIELDS]
    columns = ", ".join(quote(field.name) for field in fields)
    sql = f"INSERT INTO {quote(Member._meta.db_table)} (case_id, {columns})"
    rows = [
        [family.case.pk, *(f.get_db_prep_save(getattr(member, f.name), connection) for f in fields)]
        for family in families
        for member in family.first_members
    ]
    with connection.cursor() as cursor:
        cursor.executemany(f"{sql} VALUES (%s{', %s' * len(fields)})", rows)


def _update_members(members: Sequence[Member], changed_cases: Sequence[int]) -> None:
    places = {(member.pk, member.sequence) for member in members}
    stored = Member.objects.values_list("pk", "sequence")
    # Renumbered members go too, and return under their ids: in between, numbers would clash.
    gone = [row[0] for row in select_in_batches(stored, "case", changed_cases) if row not in places]
    for batch in filter_in_batches(Member.objects.all(), "pk", gone):
        batch.delete()
    Member.objects.bulk_create(
        members,
        BATCH_SIZE,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=list(MEMBER_FIELDS),
    )
