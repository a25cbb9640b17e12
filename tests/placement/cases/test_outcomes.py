"""Employment at 90 days."""

import csv
import io
from datetime import timedelta

import openpyxl
import pytest
from django.urls import reverse

from accounts.audit import Event
from accounts.writes import Refused
from placement.actions.imports import import_file
from placement.actions.outcomes import Answer, record_outcomes
from placement.files.reading import Source
from placement.models import Case
from tests.placement.cases.conftest import TODAY
from tests.placement.cases.pages import (
    details_of,
    fill_in,
    last_event,
    place,
    read_fields,
    read_text,
    send,
    visit,
)

AGES = [{"age": 18, "name": "Zawadi"}, {"age": 64}, {"age": 17}, {"age": 65}]


def arrive(case, days_ago):
    day = TODAY - timedelta(days=days_ago)
    Case.objects.filter(pk=case.pk).update(status="arrived", arrived_on=day)
    return case


@pytest.fixture
def case(supervisor, north):
    return arrive(place(supervisor, "007", north, children=1, seniors=1, members=AGES), 90)


def list_due(desk):
    members = desk.get(reverse("outcomes")).context["page"]
    return [(member.case.number, member.sequence) for member in members]


def outcomes(case):
    return list(case.members.values_list("employed", flat=True))


def test_working_ages_are_due_after_ninety_days(desk, officer, supervisor, case, north):
    recent = arrive(place(supervisor, "A2", north, adults=1, members=[{}]), 89)
    assert list_due(desk) == [("007", 1), ("007", 2)]
    for member in (recent.members.get(), case.members.last()):
        with pytest.raises(Refused, match="aged 18 to 64 who arrived 90 days ago"):
            record_outcomes(actor=officer, answers={member.pk: Answer(None, True)})


def test_unknown_stays_unknown_and_can_be_restored(desk, case):
    first = case.members.first().pk
    send(desk, desk.get(reverse("outcomes")), **{f"employed-{first}": "no"})
    assert outcomes(case) == [False, None, None, None]
    assert list_due(desk) == [("007", 2)]
    assert details_of(last_event(Event.OUTCOMES_RECORDED))[f"case:{case.pk}"] == {
        "before": {"member 1 employed": None},
        "after": {"member 1 employed": False},
    }
    assert "has 90-day outcomes" in fill_in(desk, "case-arrival-undo", case, reason="Oops").text
    fill_in(desk, "case-outcomes", case, **{f"employed-{first}": "unknown"})
    assert outcomes(case) == [None] * 4


def test_colleagues_clash_only_over_the_same_person(desk, client_for, colleague, case):
    first, second = (f"employed-{member.pk}" for member in case.members.all()[:2])
    mine = visit(desk, "case-outcomes", case)
    fill_in(client_for(colleague), "case-outcomes", case, **{first: "yes"})

    refusal = send(desk, mine, **{first: "no", second: "yes"})
    assert "another answer for member 1 of 007" in refusal.text
    assert (read_fields(refusal)[first], read_fields(refusal)[second]) == (["no"], ["yes"])
    assert outcomes(case)[:2] == [True, None]
    send(desk, mine, **{second: "no"})
    assert outcomes(case)[:2] == [True, False]


def test_the_list_downloads_without_names(desk, case):
    response = desk.get(reverse("outcomes-download", args=["csv"]))
    rows = list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))
    assert rows[1] == ["007", "1", "Northfield", "2026-08-12", "", "", "18", ""]
    assert last_event(Event.EXPORTED).after == {"rows": 2}
    assert desk.get(reverse("outcomes-download", args=["pdf"])).status_code == 404


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_the_filled_in_list_is_imported(desk, officer, case, file_format):
    content = desk.get(reverse("outcomes-download", args=[file_format])).getvalue()
    if file_format == "csv":
        content = content.replace(b",64,", b",64,yes")
    else:
        workbook, saved = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
        workbook.active["H3"] = "yes"
        workbook.save(saved)
        content = saved.getvalue()
    import_file(actor=officer, kind="outcomes", source=Source(f"due.{file_format}", content))
    assert outcomes(case) == [None, True, None, None]


def test_a_family_with_head_counts_gets_members_first(desk, supervisor, north):
    case = arrive(place(supervisor, "A1", north, adults=1, nationality="SYR"), 100)
    assert "1 family has head counts only" in read_text(desk.get(reverse("outcomes")))
    assert "Add its members" in visit(desk, "case", case).text
    fill_in(desk, "case-correct", case, known="members", member0__age=40)
    assert list_due(desk) == [("A1", 1)]
    assert case.nationality == "SYR"
