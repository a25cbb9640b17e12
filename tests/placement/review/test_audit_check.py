import pytest

from accounts.models import AuditDetail, AuditEvent
from placement import tasks
from placement.models import Job
from placement.views import audit_check
from tests.placement.review.steps import send_back, submit

CHECK = "/history/check/"


@pytest.fixture
def chief(week, supervisor, client_for):
    submit(supervisor, week)
    send_back(supervisor, week)
    return client_for(supervisor)


def test_the_page_gives_the_end_to_note_or_the_faults(chief):
    page = chief.get(CHECK).text
    assert "The history is intact" in page
    assert AuditEvent.objects.last().digest in page
    AuditDetail.objects.all().delete()
    page = chief.get(CHECK).text
    assert "Event 2 lost its detail" in page
    assert "intact" not in page


def test_a_noted_end_is_compared(chief):
    digest = AuditEvent.objects.first().digest
    assert "It matches" in chief.get(CHECK, {"number": 1, "digest": digest}).text
    assert "No match" in chief.get(CHECK, {"number": 2, "digest": digest}).text
    assert "has 64 characters" in chief.get(CHECK, {"number": 1, "digest": digest[1:]}).text


def test_a_long_log_is_checked_by_one_job(transactional_db, chief, monkeypatch):
    monkeypatch.setattr(audit_check, "MOST_EVENTS_CHECKED_AT_ONCE", 1)
    AuditDetail.objects.all().delete()
    assert "Start the check" in chief.get(CHECK).text
    chief.post(CHECK)
    assert "<progress" in chief.post(CHECK, follow=True).text
    assert "HX-Refresh" not in chief.get(f"{CHECK}progress/")
    tasks.check_audit_log(Job.objects.get().pk)
    assert "HX-Refresh" in chief.get(f"{CHECK}progress/")
    assert "Event 2 lost its detail" in chief.get(CHECK).text
