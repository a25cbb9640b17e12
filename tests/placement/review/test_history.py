import csv
import io
from datetime import UTC, date, datetime
from unittest import mock

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts import audit
from accounts.audit import Event
from accounts.audit.verify import verify_log
from accounts.models import AuditEvent
from placement.actions.erasure import erase_case
from placement.actions.notes import add_note
from placement.actions.rounds import remove_case
from placement.models import Assignment, Case
from placement.queries import history
from placement.queries.history import Filters, find_events, load_page
from placement.queries.history_entries import describe_events, list_cells
from placement.queries.masking import Mask
from placement.views import history as views
from tests.placement.review.steps import decide, lock, move

HISTORY = "/history/"


@pytest.fixture
def events(week, north, south, officer, colleague):
    return [
        move(officer, "A-2", north, "=1+1 <i>near</i> a school"),
        lock(colleague, "A-2"),
        move(colleague, "A-1", south),
        add_note(actor=officer, assignment_id=week.assignments.first().pk, text="Is expecting"),
    ]


def find(**filters):
    return list(find_events(Filters(**filters)))


def download(client, file_format, **query):
    return client.get(reverse("history-download", args=[file_format]), query)


def read_csv(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def test_filters_narrow_the_history_together(events, week, south, colleague):
    moved, locked, other, _ = events
    case = Case.objects.get(number="A-2").pk
    assert find(round=week.pk) == events
    assert find(round=week.pk + 1) == []
    assert find(case=case) == [moved, locked]
    assert find(affiliate=south.pk) == [moved, other]
    assert find(person=colleague.pk) == [locked, other]
    assert find(kind=Event.CASE_LOCKED) == [locked]
    assert find(case=case, affiliate=south.pk, round=week.pk) == [moved]


def test_days_are_local_and_whole_even_if_a_clock_was_wrong(db, settings):
    settings.TIME_ZONE = "America/Chicago"
    for day, hour in ((5, 5), (5, 6), (1, 12), (6, 5), (6, 6)):
        with mock.patch("accounts.audit.log.timezone") as clock:
            clock.now.return_value = datetime(2025, 11, day, hour, tzinfo=UTC)
            audit.record(None, Event.SIGNED_IN, "signed in")
    fifth = date(2025, 11, 5)
    assert [event.number for event in find(since=fifth, until=fifth)] == [2, 4]
    assert find(since=date(2030, 1, 1)) == []


def test_pages_go_by_number_in_both_directions(events, monkeypatch):
    monkeypatch.setattr(history, "PAGE_SIZE", 3)

    def turn(**side):
        page = load_page(AuditEvent.objects.all(), **side)
        return [event.number for event in page.events], page.has_newer, page.has_older

    assert turn() == ([4, 3, 2], False, True)
    assert turn(before=2) == ([1], True, False)
    assert turn(after=1) == ([4, 3, 2], False, True)
    assert turn(after=0) == ([3, 2, 1], True, False)


def test_the_page_reads_in_sentences_with_names(events, supervisor, client_for):
    page = client_for(supervisor).get(HISTORY).text
    assert "Test Officer</strong> moved case A-2 from Southport to Northfield." in page
    assert "Northfield, moved by hand, locked" in page
    assert "&lt;i&gt;near&lt;/i&gt;" in page
    assert "affiliate_id" not in page


def test_the_page_neither_counts_nor_asks_per_event(events, week, supervisor, client_for):
    client, counts = client_for(supervisor), []
    for extra in (0, 0, 30):
        for case in list(Case.objects.all()) * extra:
            audit.record(None, Event.CASE_VIEWED, "looked", about=[week, case], reason="To see")
        with CaptureQueriesContext(connection) as queries:
            client.get(HISTORY)
        counts.append(len(queries))
    assert counts[1] == counts[2]
    assert not [query for query in queries if "COUNT(" in query["sql"] or "OFFSET" in query["sql"]]


def test_a_typed_case_number_never_reaches_the_address(events, supervisor, client_for):
    client, case = client_for(supervisor), Case.objects.get(number="A-2")
    found = client.post(HISTORY, {"case_number": " a-2 ", "kind": "case_locked"})
    assert found.url == f"{HISTORY}?case={case.pk}&kind=case_locked"
    assert 'value="A-2"' in client.get(found.url).text
    assert "no case with this number" in client.post(HISTORY, {"case_number": "Madeup"}).text


@pytest.mark.parametrize(
    "query",
    ["round=x", "case=-1", f"before={10**30}", "kind=%00", "since=0001-01-01", "until=9999-12-31"],
)
def test_a_bad_address_gets_a_message(supervisor, client_for, query):
    assert "cannot be run" in client_for(supervisor).get(f"{HISTORY}?{query}").text


def test_a_cases_timeline_shows_only_its_own_rows(events, week, supervisor, client_for):
    decide(supervisor, week)
    page = client_for(supervisor).get(HISTORY, {"case": Case.objects.get(number="A-2").pk}).text
    assert "Northfield, 1.25 expected to find work" in page
    assert "A-1" not in page


def test_a_removed_case_keeps_its_timeline(events, supervisor, client_for):
    assignment = Assignment.objects.get(case__number="A-2")
    remove_case(actor=supervisor, assignment_id=assignment.pk, reason="Entered twice")
    page = client_for(supervisor).get(HISTORY, {"case": assignment.case_id}).text
    assert "History of a removed case" in page
    assert "moved case A-2" in page


def test_reading_personal_details_is_itself_recorded(events, supervisor, client_for):
    client = client_for(supervisor)
    assert "Is expecting" not in client.get(HISTORY).text
    client.get(reverse("history-event", args=[events[0].number]))
    assert find(kind=Event.CASE_VIEWED) == []
    assert "Is expecting" in client.get(reverse("history-event", args=[events[3].number])).text
    (viewed,) = find(kind=Event.CASE_VIEWED)
    assert viewed.about == {"case": events[3].about["case"]}


def test_the_mask_holds_for_the_history(events):
    entries = describe_events(events, Mask(reveals=False))
    cells = str([list_cells(entry) for entry in entries])
    assert "moved case A-2" in cells
    assert not any(secret in cells for secret in ("school", "expecting", "erased"))


def test_what_was_erased_is_marked_and_the_log_verifies(events, supervisor, client_for):
    for case in Case.objects.all():
        erase_case(actor=supervisor, case_id=case.pk, reason="Asked for")
    client = client_for(supervisor)
    page = client.get(HISTORY).text
    assert "Reason erased" in page
    assert "Personal details erased" in page
    rows = read_csv(download(client, "csv"))
    assert (rows[0]["reason"], rows[3]["personal details"]) == ("(erased)", "Case A-1: (erased)")
    assert verify_log().faults == []


def test_a_download_has_the_filtered_events_and_is_an_event(
    events, week, supervisor, client_for, monkeypatch
):
    monkeypatch.setattr(history, "BATCH", 3)
    response = download(client_for(supervisor), "csv", round=week.pk)
    assert response.streaming
    rows = read_csv(response)
    assert [row["digest"] for row in rows] == [event.digest for event in events]
    assert rows[0]["reason"].startswith("'=1+1")
    assert "Case A-2: Southport → Northfield, moved by hand" in rows[0]["changes"]
    assert rows[3]["personal details"] == "Case A-1: note: Is expecting"
    (exported,) = find(kind=Event.EXPORTED)
    assert exported.after == {"format": "csv", "filters": {"round": "Week 6"}}


def test_a_workbook_keeps_text_as_text_and_says_where_it_is_cut(events, supervisor, client_for):
    audit.record(None, Event.JOB_FAILED, "failed", reason="x" * 40_000)
    content = download(client_for(supervisor), "xlsx").getvalue()
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert (sheet["J2"].data_type, sheet["J2"].value[:4]) == ("s", "=1+1")
    assert sheet["J6"].value.endswith("a CSV file would have it all)")


def test_too_long_a_workbook_is_refused(events, supervisor, client_for, monkeypatch):
    monkeypatch.setattr(views, "MOST_ROWS", 3)
    client = client_for(supervisor)
    assert "up to 3 events" in client.get(download(client, "xlsx").url).text
    assert download(client, "pdf").status_code == 404
    assert find(kind=Event.EXPORTED) == []
