from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_GET

from accounts.access import SignedInRequest, requires
from accounts.roles import Permission
from placement.actions.viewing import record_view
from placement.engine.problem import ADULT_AGE, SENIOR_AGE
from placement.files.countries import country_name
from placement.models import Case
from placement.queries.case_breaches import describe_breaches
from placement.queries.case_details import find_open_assignment, list_linked
from placement.queries.masking import Mask
from placement.queries.outcomes import find_due_date


@requires(Permission.VIEW_BOARDS)
@require_GET
def show_case(request: SignedInRequest, case_id: int) -> HttpResponse:
    case = get_object_or_404(Case.objects.select_related("affiliate", "tie"), pk=case_id)
    record_view(actor=request.user, case=case)
    mask = Mask.for_user(request.user)
    members = [mask.member(member) for member in case.members.all()]
    tile, due_on = find_open_assignment(case), find_due_date(case)
    ruled_out = case.ruled_out.select_related("affiliate")
    context = {
        "case": case,
        "tile": tile,
        "submitted": tile is not None and not tile.round.is_draft,
        "nationality": country_name(case.nationality),
        "urgent": mask.personal(case.urgent),
        "members": members,
        "workers": [member for member in members if ADULT_AGE <= member.age < SENIOR_AGE],
        "extras": [(member.sequence, member.extra.items()) for member in members if member.extra],
        "due_on": due_on,
        "is_due": due_on is not None and due_on <= timezone.localdate(),
        "services": case.service_needs.select_related("service"),
        "supports": mask.supports(case.support_needs.values_list("name", flat=True)),
        "breaches": list(dict.fromkeys(map(mask.text, describe_breaches(case)))),
        "ruled_out": [(row.affiliate, mask.personal(row.reason)) for row in ruled_out],
        "notes": mask.personal(case.notes.select_related("author")),
        "linked": list_linked(case),
        "assignments": case.assignments.select_related("round", "affiliate"),
    }
    return render(request, "placement/cases/case.html", context)
