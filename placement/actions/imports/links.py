"""Cross-references that files state. These are parts of actions, not actions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set

from django.db.models import Exists, OuterRef

from placement.files.case_numbers import KnownCases
from placement.models import Case, CrossReference, StatedLink
from placement.queries.batches import filter_in_batches, select_in_batches


def link_awaited(cases: Sequence[Case]) -> list[Case]:
    """Link new cases to those whose files named them before they came. Returns the latter."""
    new = KnownCases(case.number for case in cases)
    rows = list(select_in_batches(StatedLink.objects.all(), "number", new.numbers))
    stated = {(row.case_id, row.number) for row in rows}
    # The file may have lost the number's leading zeros, or written it in another letter case.
    for row in StatedLink.objects.exclude(Exists(Case.objects.filter(number=OuterRef("number")))):
        if (number := new.find(row.number)) and (row.case_id, number) not in stated:
            stated.add((row.case_id, number))
            row.number = number
            row.save(update_fields=["number"])
            rows.append(row)
    return _link(rows)


def restate_links(stated: Mapping[Case, Set[str]]) -> list[Case]:
    """Replace what files say of these cases. Returns the cases at the ends of changed links.

    Links that staff made stay, and those that they removed are not made again.
    """
    known: dict[int, dict[str, StatedLink]] = defaultdict(dict)
    for row in select_in_batches(StatedLink.objects.all(), "case", (case.pk for case in stated)):
        known[row.case_id][row.number] = row
    dropped = [
        row
        for case, numbers in stated.items()
        for number, row in known[case.pk].items()
        if number not in numbers
    ]
    added = StatedLink.objects.bulk_create(
        StatedLink(case=case, number=number)
        for case, numbers in stated.items()
        for number in sorted(numbers - known[case.pk].keys())
    )
    return _link(added) + _unlink(dropped)


def _link(rows: Sequence[StatedLink]) -> list[Case]:
    cases = Case.objects.values_list("number", "pk")
    ids = dict(select_in_batches(cases, "number", {row.number for row in rows}))
    pairs = {
        row: (min(row.case_id, other), max(row.case_id, other))
        for row in rows
        if (other := ids.get(row.number)) and other != row.case_id
    }
    firsts = {first for first, _ in pairs.values()}
    links = {
        (link.first_id, link.second_id): link.pk
        for link in select_in_batches(CrossReference.objects.all(), "first", firsts)
    }
    new = CrossReference.objects.bulk_create(
        CrossReference(first_id=first, second_id=second)
        for first, second in sorted(set(pairs.values()) - links.keys())
    )
    by_files = _find_stated(set(links.values())) | {link.pk for link in new}
    links |= {(link.first_id, link.second_id): link.pk for link in new}
    for row, pair in pairs.items():
        row.made_id = links[pair] if links[pair] in by_files else None
    StatedLink.objects.bulk_create(
        pairs, update_conflicts=True, unique_fields=["id"], update_fields=["made"]
    )
    return _list_ends(new)


def _unlink(rows: Sequence[StatedLink]) -> list[Case]:
    for batch in filter_in_batches(StatedLink.objects.all(), "pk", (row.pk for row in rows)):
        batch.delete()
    made = {row.made_id for row in rows if row.made_id}
    ends = []
    for links in filter_in_batches(CrossReference.objects.all(), "pk", made - _find_stated(made)):
        ends += _list_ends(list(links))
        links.delete()
    return ends


def _find_stated(link_ids: Set[int]) -> set[int]:
    made = StatedLink.objects.values_list("made", flat=True)
    return set(select_in_batches(made, "made", link_ids))


def _list_ends(links: Sequence[CrossReference]) -> list[Case]:
    return [Case(pk=pk) for link in links for pk in (link.first_id, link.second_id)]
