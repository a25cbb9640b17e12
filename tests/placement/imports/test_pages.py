from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from accounts import audit
from accounts.models import AuditEvent
from placement import tasks
from placement.actions.erasure import erase_case
from placement.actions.imports import uploads
from placement.files import limits
from placement.files.blanks import KINDS
from placement.models import Case, ImportKind, Job, Member, Upload, UploadContent
from placement.views import imports_forms
from tests.factories import make_affiliate, make_case, make_round
from tests.placement.imports.files import HEAD_COUNTS, MEMBERS, to_bytes

AMBIGUOUS = "case,seq,birth date\nA1,1,03/04/1990"


class Visit:
    """One upload, followed through its pages."""

    def __init__(self, client, round_, text, kind="cases"):
        self.client = client
        file = SimpleUploadedFile("week.csv", to_bytes(text))
        url = reverse("round-import", args=[round_.pk, kind])
        self.page = client.post(url, {"file": file}, follow=True)
        self.id = self.page.context["upload"].pk
        self.seen = self.page.context["report"].get("fingerprint")

    def post(self, step, data=None):
        self.page = self.client.post(reverse(f"upload-{step}", args=[self.id]), data, follow=True)
        return self.page.text

    def look(self):
        self.page = self.client.get(reverse("upload", args=[self.id]))
        self.seen = self.page.context["report"].get("fingerprint")
        return self.page.text

    def answer(self, answers):
        self.post("answer", answers)
        return self.look()

    def confirm(self):
        return self.post("confirm", {"seen": self.seen})


@pytest.fixture
def visit(client_for, officer, week):
    client = client_for(officer)
    return lambda text, kind="cases": Visit(client, week, text, kind)


def test_a_preview_stores_no_record_and_a_double_click_imports_once(visit):
    upload = visit(MEMBERS)
    assert "Amal Test" in upload.page.text
    assert not Case.objects.exists()
    assert "Cases imported" in upload.confirm()
    assert "Import scores" in upload.confirm()
    assert AuditEvent.objects.filter(kind="cases_imported").count() == 1
    assert not UploadContent.objects.exists()
    assert Upload.objects.get().preview is None


def test_changes_show_before_and_after_importing(visit):
    visit(MEMBERS).confirm()
    upload = visit(MEMBERS.replace("Asthma", "<b>Diabetes</b>"))
    change = "<td>Asthma</td><td>&lt;b&gt;Diabetes&lt;/b&gt;</td>"
    assert change in upload.page.text
    assert change in upload.confirm()


def test_the_same_file_twice_writes_no_event(visit):
    visit(MEMBERS).confirm()
    latest = audit.latest_number()
    assert "Nothing changed" in visit(MEMBERS).confirm()
    assert audit.latest_number() == latest


def test_a_plan_that_has_changed_is_shown_again(visit, week):
    upload = visit(HEAD_COUNTS)
    make_case(week, "A1", adults=5)
    assert "Look it over again" in upload.confirm()
    assert "Look it over again" in upload.confirm()  # The second half of a double click.
    assert Case.objects.get().adults == 5
    upload.look()
    upload.confirm()
    assert [case.adults for case in Case.objects.all()] == [2, 1]


def test_a_change_that_leaves_the_plan_alone_does_not_hold_it_up(visit):
    upload = visit(HEAD_COUNTS)
    make_affiliate("Corvale")
    make_case(make_round("Week 7"), "B1")
    assert "Cases imported" in upload.confirm()


def test_a_round_submitted_meanwhile_takes_nothing(visit, week, officer):
    upload = visit(HEAD_COUNTS)
    week.status, week.submitted_by = "submitted", officer
    week.save()
    assert "This round is submitted" in upload.confirm()
    assert not Case.objects.exists()


def test_a_file_with_problems_cannot_be_confirmed(visit):
    upload = visit(HEAD_COUNTS.replace("A2,0", "A2,many"))
    assert upload.page.context["report"]["errors"][0][:2] == [3, "children"]
    assert "nothing was imported" in upload.confirm()
    assert not Case.objects.exists()


def test_an_answer_about_dates_can_be_changed_and_is_asked_again_next_time(visit):
    upload = visit(AMBIGUOUS)
    assert "born 4 Mar 1990" in upload.answer({"dates": "mdy"})
    assert "born 3 Apr 1990" in upload.answer({"dates": "dmy"})
    upload.confirm()
    assert Member.objects.get().birth_date.month == 4
    assert "Annie needs to ask" in visit(AMBIGUOUS).page.text


def test_a_changed_column_is_remembered_for_the_next_file(visit):
    upload = visit("case,wee ones,adults,seniors\nA1,3,1,0")
    upload.answer({"column:wee ones": "children", "column:adults": "adults"})
    assert Upload.objects.get().answers == {"column:wee ones": "children"}
    upload.confirm()
    visit("case,wee ones,adults,seniors\nA2,2,1,0").confirm()
    assert [case.children for case in Case.objects.all()] == [3, 2]


def test_a_column_left_out_once_is_pointed_out_the_next_time(visit):
    upload = visit("case,children,adults,urgent\nA1,0,1,no")
    assert "an earlier file" not in upload.answer({"column:urgent": "ignore"})
    upload.confirm()
    upload = visit("case,children,adults,Urgent\nA2,0,1,yes")
    assert "as was chosen for an earlier file: “Urgent”" in upload.page.text
    assert "an earlier file" not in upload.answer({"column:Urgent": "urgent"})


def test_a_file_that_was_left_waiting_is_on_its_uploader_s_home_page(visit, client_for, colleague):
    upload = visit(HEAD_COUNTS)
    assert "week.csv" in upload.client.get("/").text
    assert "week.csv" not in client_for(colleague).get("/").text
    upload.confirm()
    assert "week.csv" not in upload.client.get("/").text


@pytest.mark.parametrize("step", ["", "-progress", "-answer", "-confirm", "-cancel", "-discard"])
def test_an_upload_is_its_uploader_s_alone(visit, client_for, supervisor, step):
    url, client = reverse(f"upload{step}", args=[visit(MEMBERS).id]), client_for(supervisor)
    assert (client.get if step in ("", "-progress") else client.post)(url).status_code == 404


def test_an_uploader_who_lost_the_role_sees_no_members(visit, officer):
    upload = visit(MEMBERS)
    officer.is_officer, officer.is_viewer = False, True
    officer.save()
    assert upload.client.get(reverse("upload", args=[upload.id])).status_code == 403


@pytest.mark.parametrize(
    ("role", "kinds"),
    [
        ("viewer", set()),
        ("administrator", {"affiliates"}),
        ("officer", {"outcomes"}),
        ("supervisor", {"outcomes", "past-placements"}),
    ],
)
def test_each_kind_has_its_role(request, client_for, role, kinds):
    client = client_for(request.getfixturevalue(role))
    pages = {kind: client.get(reverse("import-new", args=[kind])) for kind in ImportKind.values}
    assert {kind for kind, page in pages.items() if page.status_code == 200} == kinds


def test_discarded_stale_and_erased_uploads_leave_nothing(visit, week, supervisor):
    visit(MEMBERS).post("discard")
    assert not UploadContent.objects.exists()
    upload = visit(MEMBERS)
    Upload.objects.update(touched_at=timezone.now() - timedelta(hours=4, seconds=1))
    assert "This upload is not here" in upload.confirm()
    uploads.delete_stale_uploads()
    assert not UploadContent.objects.exists()
    visit(MEMBERS).confirm()
    visit(MEMBERS.replace("Amal", "Amaal"))
    erase_case(actor=supervisor, case_id=Case.objects.get().pk, reason="Asked to.")
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [(imports_forms, "MAX_BYTES", "larger than 50 MB"), (limits, "MAX_ROWS", "500,000 rows")],
)
def test_too_large_a_file_is_not_stored(
    client_for, officer, week, monkeypatch, module, limit, message
):
    monkeypatch.setattr(module, limit, 2)
    file = SimpleUploadedFile("week.csv", to_bytes(MEMBERS))
    page = client_for(officer).post(
        reverse("round-import", args=[week.pk, "cases"]), {"file": file}
    )
    assert message in page.text
    assert not Upload.objects.exists()


@pytest.mark.parametrize("kind", KINDS)
def test_every_layout_has_a_blank_template(client_for, supervisor, administrator, ash, kind):
    of_affiliates = kind in ("affiliates", "capacities")
    client = client_for(administrator if of_affiliates else supervisor)
    header = client.get(reverse("import-template", args=[kind, "csv"])).getvalue()
    assert header.decode("utf-8-sig").startswith("affiliate" if of_affiliates else "case")


@pytest.mark.django_db(transaction=True)
def test_a_long_file_is_read_and_imported_by_jobs_that_can_be_cancelled(visit, monkeypatch):
    monkeypatch.setattr(uploads, "LONG_TEXT_BYTES", 10)
    upload = visit(MEMBERS)
    assert "<progress" in upload.page.text
    tasks.preview_upload(Job.objects.last().pk)
    assert "Amal Test" in upload.look()

    upload.confirm()
    assert "was cancelled" in upload.post("cancel")
    tasks.import_upload(Job.objects.last().pk)
    assert not Case.objects.exists()

    upload.confirm()
    upload.confirm()
    for _ in range(2):  # The queue may deliver a job twice.
        tasks.import_upload(Job.objects.last().pk)
    assert "Cases imported" in upload.look()
    assert [job.status for job in Job.objects.all()] == ["done", "cancelled", "done"]
    assert Member.objects.count() == 3
