"""Cross-references, followed through the cases of other rounds."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from placement.models import Assignment, Case, CrossReference, Round
from placement.models.cases import HOLDING_PLACES


@dataclass(frozen=True)
class Links:
    """Both are by case id, and empty for a case with no links."""

    inside: Mapping[int, set[str]]  # Numbers of linked cases on the same board.
    anchors: Mapping[int, dict[str, int]]  # Outside cases that are fixed, to their affiliate's id.


def trace_links(round_: Round | None, numbers: Mapping[int, str]) -> Links:
    """`numbers` has the board's cases, by id."""
    neighbours, fixed, free = _explore(round_, numbers)
    links = Links(defaultdict(set), defaultdict(dict))
    for start in numbers.keys() & neighbours.keys():
        seen, queue = {start}, [start]
        while queue:
            for pk in sorted(neighbours[queue.pop()] - seen):
                seen.add(pk)
                if pk in numbers:
                    links.inside[start].add(numbers[pk])
                elif pk in fixed:
                    number, affiliate = fixed[pk]
                    links.anchors[start][number] = affiliate
                elif pk in free:
                    queue.append(pk)
    return links


def _explore(
    round_: Round | None, numbers: Mapping[int, str]
) -> tuple[dict[int, set[int]], dict[int, tuple[str, int]], set[int]]:
    neighbours: dict[int, set[int]] = defaultdict(set)
    fixed: dict[int, tuple[str, int]] = {}
    free: set[int] = set()
    known = set(numbers)
    frontier: QuerySet[Assignment, object] | list[int] = (
        round_.assignments.values("case") if round_ else list(numbers)
    )
    while True:
        pairs = CrossReference.objects.filter(Q(first__in=frontier) | Q(second__in=frontier))
        for first, second in pairs.values_list("first", "second"):
            neighbours[first].add(second)
            neighbours[second].add(first)
        outside = neighbours.keys() - known
        if not outside:
            return neighbours, fixed, free
        known |= outside
        locks = Assignment.objects.filter(case__in=outside, undecided=True, locked=True)
        locked_at = dict(locks.values_list("case", "affiliate"))
        frontier = []
        for case in Case.objects.filter(pk__in=outside).exclude(status=Case.Status.CANCELLED):
            placed_at = case.affiliate_id if case.status in HOLDING_PLACES else None
            if affiliate := placed_at or locked_at.get(case.pk) or case.tie_id:
                fixed[case.pk] = (case.number, affiliate)
            else:
                free.add(case.pk)
                frontier.append(case.pk)
