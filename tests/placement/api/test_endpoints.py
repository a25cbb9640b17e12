import csv
import io
from datetime import date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from accounts import audit
from accounts.audit import Event
from accounts.models import AuditEvent
from accounts.writes import action
from placement.api import base
from placement.models import Affiliate, Capacity, Case
from tests.factories import make_affiliate, make_case, make_round

LISTS = ["rounds/", "cases/", "affiliates/", "capacities/", "events/"]


@pytest.fixture
def api(agency, api_for, supervisor):
    return api_for(supervisor)


def read_csv(response):
    assert response.streaming
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"), newline="")))


def read_xlsx(response):
    header, *rows = load_workbook(io.BytesIO(response.getvalue())).active.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def exports():
    return [(event.summary, event.after) for event in AuditEvent.objects.filter(kind="exported")]


def test_a_round_has_its_totals_and_its_people(api, agency):
    past, week = api("rounds/").json()["results"]
    assert past == api(f"rounds/{agency.past.pk}/").json()
    assert (past["status"], past["approved_by"], past["max_fill"]) == (
        "approved",
        "supervisor",
        100,
    )
    totals = [week[name] for name in ("cases", "cases_placed", "people", "people_placed")]
    assert (totals, week["allocated_on"], week["approved_at"]) == (
        [2, 1, 42, 2],
        "2025-11-05",
        None,
    )


def test_placements_are_the_rows_of_the_download(api, agency, client_for, supervisor):
    download = reverse("round-download", args=[agency.week.pk, "csv"])
    path = f"rounds/{agency.week.pk}/placements/"
    assert read_csv(api(path, format="csv")) == read_csv(client_for(supervisor).get(download))
    placed, unplaced = api(path).json()["results"]
    assert (placed["affiliate"], placed["score"], placed["people"]) == ("Avon", 1.25, 2)
    assert any("Dialysis" in warning for warning in placed["warnings"])
    assert (unplaced["affiliate"], unplaced["score"]) == (None, None)
    assert unplaced["reason"]


def test_capacities_say_what_is_used_and_what_remains(api, agency):
    agency.bristol.capacities.update(capacity=2)
    [row] = api("capacities/", affiliate_id=agency.bristol.pk).json()["results"]
    assert (row["service"], row["used"], row["remaining"]) == ("people", 3, -1)
    assert read_csv(api("capacities/", format="csv"))[-1]["remaining"] == "-1"
    Capacity.objects.update(capacity=None)
    assert {row["remaining"] for row in api("capacities/").json()["results"]} == {None}


def test_a_case_is_masked_by_role_and_reading_it_is_recorded(api, api_for, agency, viewer):
    path = f"cases/{agency.family.pk}/"
    whole, masked = api(path).json(), api_for(viewer)(path).json()
    assert {name for name in whole if whole[name] != masked[name]} == {
        *("urgent", "support_needs", "ruled_out", "members", "notes")
    }
    assert (whole["urgent"], masked["urgent"], masked["notes"]) == (True, None, None)
    assert (whole["members"][0]["birth_date"], masked["members"][0]["birth_date"]) == (
        "1990-02-03",
        None,
    )
    assert masked["support_needs"] == ["a confidential need"]
    views = AuditEvent.objects.filter(kind="case_viewed")
    assert [(view.actor.username, view.about) for view in views] == [
        (name, {"case": [agency.family.pk]}) for name in ("supervisor", "viewer")
    ]


def test_a_viewer_cannot_work_a_medical_need_out_from_what_affiliates_offer(
    api, api_for, agency, viewer
):
    path = f"affiliates/{agency.avon.pk}/"
    assert api(path).json()["supports"] == {"Dialysis": False, "Mosque": True}
    assert api_for(viewer)(path).json()["supports"] == {"Mosque": True}


def test_filters_narrow_each_list(api, agency):
    def find(path, field, **query):
        return [row[field] for row in api(path, **query).json()["results"]]

    assert find("rounds/", "name", status="draft") == ["Week 6"]
    assert find("rounds/", "name", allocated_to="2025-10-01", fiscal_year=2026) == ["Week 1"]
    placements = f"rounds/{agency.week.pk}/placements/"
    assert find(placements, "case", placed="false") == ["A2"]
    assert find(placements, "case", affiliate_id=agency.avon.pk) == ["A1"]
    assert find("cases/", "number", round_id=agency.week.pk) == ["A1", "A2"]
    assert find("cases/", "number", affiliate_id=agency.bristol.pk, status="placed") == ["007"]
    assert find("cases/", "number", nationality="afg", allocated_from="2025-11-05") == ["A1"]
    assert find("cases/", "round_ids", number="007") == [[agency.past.pk]]
    assert find("affiliates/", "name", active="false") == ["Closed"]
    assert find("affiliates/", "aliases", name="AVON") == [["AV"]]
    assert find("capacities/", "affiliate", fiscal_year=2025, service="People") == ["Closed"]
    kinds = ["round_submitted", "round_approved"]
    assert find("events/", "kind", round_id=agency.past.pk) == kinds
    [approval] = api("events/", kind="round_approved").json()["results"]
    assert find("events/", "number", since=approval["at"])[0] == approval["number"]
    assert find("events/", "number", until=approval["at"])[-1] == approval["number"] - 1
    assert find("events/", "number", after_number=approval["number"])[0] == approval["number"] + 1


def test_an_event_brings_its_reason_and_personal_values(api, agency, supervisor):
    private = {agency.family: {"name": "Test Person"}}
    action(audit.record)(supervisor, Event.NOTE_ADDED, "noted", reason="Why", private=private)
    [event] = api("events/", case_id=agency.family.pk).json()["results"]
    assert (event["actor"], event["reason"]) == ("Test Supervisor", "Why")
    assert event["personal"] == {f"case:{agency.family.pk}": {"name": "Test Person"}}


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("cases/", {"urgent": "true"}),
        ("cases/", {"ordering": "members__name"}),
        ("cases/", {"status": ["placed", "waiting"]}),
        ("cases/", {"number": "a\0b"}),
        ("cases/", {"round_id": 2**63}),
        ("cases/", {"arrived_from": "03/04/2025"}),
        ("affiliates/", {"active": "maybe"}),
        ("events/", {"since": "0001-01-01T00:00:00+23:59"}),
        ("events/", {"until": "9999-12-31T23:59:59-23:59"}),
        ("rounds/", {"format": "pdf"}),
    ],
)
def test_a_bad_parameter_is_named_in_json_whatever_the_format(api_for, supervisor, path, query):
    response = api_for(supervisor)(path, **{"format": "xlsx"} | query)
    assert (response.status_code, list(response.json())) == (400, list(query))
    assert exports() == []


def test_other_errors_are_json_too(api, client):
    assert api("rounds/999999/placements/", format="csv").json()["detail"]
    assert api(f"cases/{10**30}/").status_code == 404
    assert api("rounds/", {"Accept": "text/html"}).status_code == 406
    response = client.get("/api/v1/cases/?format=csv")
    assert (response.status_code, list(response.json())) == (401, ["detail"])


@pytest.mark.parametrize("path", LISTS)
def test_a_file_has_the_whole_list_under_the_same_names(api, path):
    page = api(path, page_size=1).json()
    as_csv = read_csv(api(path, {"Accept": "text/csv"}, page_size=1))
    as_xlsx = read_xlsx(api(path, {"Accept": "application/json"}, format="xlsx"))
    assert list(as_csv[0]) == list(as_xlsx[0]) == list(page["results"][0])
    assert min(len(as_csv), len(as_xlsx)) >= page["count"] > 1
    assert "page=2" in page["next"]


def test_cells_keep_their_types(api):
    placed, family, _ = read_xlsx(api("cases/", format="xlsx"))
    assert (placed["number"], placed["people"]) == ("007", 3)
    assert family["allocated_on"] == datetime.combine(date(2025, 11, 5), datetime.min.time())
    assert read_csv(api("affiliates/", format="csv"))[0]["languages"] == "Dari; Swahili"


def test_every_export_is_recorded_without_typed_text_and_paging_is_one_read(api, agency):
    api("rounds/")
    api("cases/", page_size=1)
    api("cases/", page_size=1, page=2)
    for _ in range(2):
        api("cases/", format="csv", number="Someone’s name", status="waiting")
    api(f"rounds/{agency.week.pk}/placements/", format="xlsx")
    filters = {"number": "(text)", "status": "waiting"}
    assert exports() == [
        ("read cases through the API", {"format": "json"}),
        *[("exported cases through the API", {"format": "csv", "rows": 0, "filters": filters})] * 2,
        ("exported placements of round “Week 6” through the API", {"format": "xlsx", "rows": 2}),
    ]
    assert AuditEvent.objects.last().about == {"round": [agency.week.pk]}


def test_a_list_too_long_for_a_sheet_is_refused(api, monkeypatch):
    monkeypatch.setattr(base, "MOST_ROWS", 2)
    assert "this list has 3. Use csv" in api("cases/", format="xlsx").json()["format"][0]


def test_csv_is_sent_before_the_list_has_been_read_to_its_end(api, monkeypatch):
    Case.objects.bulk_create(Case(number=f"{n:060}", adults=1) for n in range(2000))
    loaded, load = [], Case.from_db.__func__
    monkeypatch.setattr(Case, "from_db", classmethod(lambda *a: loaded.append(1) or load(*a)))
    chunks = api("cases/", format="csv").streaming_content
    first = next(chunks)
    assert len(loaded) <= 1000
    assert (first + b"".join(chunks)).count(b"\n") == 2004


@pytest.mark.parametrize("path", LISTS)
def test_a_list_takes_the_same_queries_however_long(api, path):
    def count():
        with CaptureQueriesContext(connection) as queries:
            api(path, format="csv").getvalue()
        return len(queries)

    few = count()
    for number in range(5):
        affiliate = make_affiliate(f"Office {number}")
        make_case(make_round(), f"B{number}", at=affiliate, tie=Affiliate.objects.first())
    assert count() == few
