"""What Annie hands out, it reads back."""

import pytest
from django.urls import reverse

from placement.actions.imports import import_file
from placement.actions.rounds import delete_round
from placement.files.reading import Source
from placement.models import Assignment, Case
from tests.factories import FISCAL_YEAR

pytestmark = pytest.mark.parametrize("file_format", ["csv", "xlsx"])


def test_a_round_s_download_is_its_cases_and_past_placements(
    client_for, supervisor, load_cases, week, ash, file_format
):
    load_cases("case,children,adults,seniors\n007,1,2,0\n=A1,0,1,1")
    Assignment.objects.filter(case__number="007").update(affiliate=ash)
    answer = client_for(supervisor).get(reverse("round-download", args=[week.pk, file_format]))
    source = Source("download", answer.getvalue())
    again = import_file(actor=supervisor, kind="cases", source=source, round_=week)
    assert (again.added, again.changed, again.unchanged) == (0, 0, 2)

    delete_round(actor=supervisor, round_id=week.pk, reason="To start afresh.")
    import_file(actor=supervisor, kind="past-placements", source=source, fiscal_year=FISCAL_YEAR)
    stored = [(case.number, case.size, case.affiliate) for case in Case.objects.all()]
    assert stored == [("007", 3, ash), ("=A1", 2, None)]


@pytest.mark.parametrize("listing", ["api-affiliates", "api-capacities"])
def test_the_api_s_lists_of_affiliates_change_nothing(
    client_for, administrator, ash, brook, listing, file_format
):
    ash.languages, ash.nationalities, ash.large_families = ["Dari", "Swahili"], ["COD"], False
    ash.save()
    answer = client_for(administrator).get(reverse(listing), {"format": file_format})
    source = Source("download", answer.getvalue())
    again = import_file(
        actor=administrator, kind="affiliates", source=source, fiscal_year=FISCAL_YEAR
    )
    assert (again.added, again.changed, again.unchanged) == (0, 0, 2)
