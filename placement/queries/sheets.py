"""The families that each affiliate will receive from a round."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q

from placement.engine.problem import LARGE_FAMILY, LARGE_FAMILY_SIZE, SINGLE_PARENT
from placement.files.countries import country_name
from placement.models import Affiliate, Assignment, Case, CrossReference, Round
from placement.models.cases import HOLDING_PLACES
from placement.queries.masking import Mask, VisibleMember


@dataclass(frozen=True, kw_only=True)
class Family:
    """Notes, reasons and scores are the agency's own, and stay off the sheet."""

    case: Case
    nationality: str
    urgent: bool | None
    needs: list[str]
    tied_here: bool
    linked: list[str]  # Case numbers.
    transferred: bool  # Since the round was approved.
    members: list[VisibleMember]


@dataclass(frozen=True)
class Sheet:
    affiliate: Affiliate
    families: list[Family]

    @property
    def people(self) -> int:
        return sum(family.case.size for family in self.families)


def list_sheets(round_: Round, mask: Mask) -> list[Sheet]:
    """As things stand today, so that no office is sent a family that is going elsewhere."""
    later = Assignment.objects.filter(case=OuterRef("case"), pk__gt=OuterRef("pk"))
    placed = round_.assignments.filter(~Exists(later), affiliate__isnull=False)
    coming = placed.filter(Q(undecided=True) | Q(case__status__in=HOLDING_PLACES))
    related = ("case__members", "case__support_needs", "case__service_needs__service")
    links = _list_links(round_)
    families = defaultdict(list)
    for assignment in coming.select_related("case").prefetch_related(*related):
        case = assignment.case
        affiliate_id = assignment.affiliate_id if assignment.undecided else case.affiliate_id
        families[affiliate_id].append(
            Family(
                case=case,
                nationality=country_name(case.nationality),
                urgent=mask.personal(case.urgent),
                needs=_list_needs(case, mask),
                tied_here=case.tie_id == affiliate_id,
                linked=sorted(links[case.pk]),
                transferred=affiliate_id != assignment.affiliate_id,
                members=[mask.member(member) for member in case.members.all()],
            )
        )
    return [Sheet(each, families[each.pk]) for each in Affiliate.objects.filter(pk__in=families)]


def _list_needs(case: Case, mask: Mask) -> list[str]:
    built_in = {LARGE_FAMILY: case.size >= LARGE_FAMILY_SIZE, SINGLE_PARENT: case.single_parent}
    return [
        *(need for need, applies in built_in.items() if applies),
        *mask.supports(support.name for support in case.support_needs.all()),
        *(f"{need.service}: {need.amount}" for need in case.service_needs.all() if need.amount),
    ]


def _list_links(round_: Round) -> dict[int, list[str]]:
    here = round_.assignments.values("case")
    pairs = CrossReference.objects.filter(Q(first__in=here) | Q(second__in=here))
    links = defaultdict(list)
    for pair in pairs.select_related("first", "second"):
        for case, other in ((pair.first, pair.second), (pair.second, pair.first)):
            if other.status != Case.Status.CANCELLED:
                links[case.pk].append(other.number)
    return links
