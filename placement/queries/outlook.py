"""What look-ahead needs to know of the year."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

from django.db.models import Exists, Min, OuterRef, Sum

from placement.engine import problem as engine
from placement.engine.lookahead.outlook import RECENT_CASES, Outlook
from placement.fiscal import first_day_of, share_elapsed
from placement.models import Affiliate, Assignment, Capacity, Case, Round
from placement.models.cases import HOLDING_PLACES
from placement.queries.engine_cases import describe_cases
from placement.queries.usage import count_used

_WEEK = timedelta(weeks=1)
# A first round later in the year than this does not hold everyone who has come so far.
_LATE_START = timedelta(days=45)


def sum_approved_people(fiscal_year: int) -> int:
    rows = Capacity.objects.filter(
        fiscal_year=fiscal_year, service__key=engine.PEOPLE, affiliate__active=True
    )
    return rows.aggregate(people=Sum("capacity"))["people"] or 0


def list_recent(round_: Round) -> list[Assignment]:
    """The families placed last, in this year or an earlier one; oldest first."""
    later = Assignment.objects.filter(case=OuterRef("case"), pk__gt=OuterRef("pk"))
    placed = Assignment.objects.filter(
        ~Exists(later), case__status__in=HOLDING_PLACES, round__fiscal_year__lte=round_.fiscal_year
    ).select_related("case", "score", "compatibility")
    return list(placed.order_by("-round__allocated_on", "-pk")[:RECENT_CASES])[::-1]


def describe_outlook(round_: Round, recent: Sequence[Assignment]) -> Outlook:
    names = dict(Affiliate.objects.values_list("pk", "name"))
    cases = describe_cases(None, recent, names)
    used = count_used(round_.fiscal_year).values()
    last_day = first_day_of(round_.fiscal_year + 1) - timedelta(days=1)
    return Outlook(
        # What staff ruled out for one family says nothing of those to come.
        recent_cases=tuple(replace(case, ruled_out=frozenset()) for case in cases),
        expected_people=round_.expected_people,
        earlier_people=sum(services[engine.PEOPLE] for services in used),
        unrecorded=_find_unrecorded(round_),
        rounds_left=(last_day - round_.allocated_on) // _WEEK,
        spread_evenly=round_.spread_evenly,
        seed=(round_.pk,),
    )


def _find_unrecorded(round_: Round) -> Fraction:
    """The part of the year before an agency began, unless it has imported those placements."""
    year = round_.fiscal_year
    if Case.objects.filter(
        fiscal_year=year, assignments__round__frozen__has_key="imported"
    ).exists():
        return Fraction(0)
    approved = Round.objects.filter(fiscal_year=year, status=Round.Status.APPROVED)
    first = approved.aggregate(day=Min("allocated_on"))["day"] or round_.allocated_on
    first = min(first, round_.allocated_on)
    is_late = first - first_day_of(year) > _LATE_START
    return share_elapsed(year, first - _WEEK) if is_late else Fraction(0)
