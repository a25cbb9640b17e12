"""A corrected file takes the place of the upload that had problems."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.writes import Refused
from placement.actions.imports import uploads
from placement.files.reading import Source
from placement.models import Case, ColumnChoice, Member, Upload
from tests.placement.imports.files import load

HEADER = "case,seq,dob,nationality,tie,Ailment\n"
FAULTY = HEADER + "A1,1,03/04/1990,Syira,Ashfrod,Asthma\nA1,2,never,,,"
ANSWERS = {
    "dates": "dmy",
    "nationality:Syira": "SYR",
    "affiliate:Ashfrod": "Ashford",
    "column:Ailment": "medical",
}


@pytest.fixture
def receive(officer, week):
    def run(text, actor=officer, **more):
        source = Source("week.csv", text.encode())
        upload = uploads.receive_upload(
            actor=actor, kind="cases", source=source, round_=week, **more
        )
        return Upload.objects.get(pk=upload.pk)

    return run


@pytest.fixture
def faulty(receive, officer):
    upload = receive(FAULTY)
    uploads.answer_upload(actor=officer, upload_id=upload.pk, answers=ANSWERS)
    return upload


def confirm(upload):
    seen = upload.preview["fingerprint"]
    uploads.confirm_upload(actor=upload.created_by, upload_id=upload.pk, seen=seen)


def test_the_answers_carry_over_and_the_replaced_upload_goes(faulty, client_for, officer):
    client = client_for(officer)
    page = client.get(reverse("upload", args=[faulty.pk]))
    url = page.context["correct_url"]
    assert f'href="{url}">Upload a corrected file' in page.text
    assert "will replace “week.csv”" in client.get(url).text
    client.post(url, {"file": SimpleUploadedFile("empty.csv", b"")})
    assert Upload.objects.get() == faulty
    content = FAULTY.replace("never", "05/06/2015").encode()
    client.post(url, {"file": SimpleUploadedFile("better.csv", content)})
    upload = Upload.objects.get()
    assert (upload.file_name, upload.preview["errors"]) == ("better.csv", [])
    confirm(upload)
    case = Case.objects.get()
    assert (case.nationality, case.tie.name) == ("SYR", "Ashford")
    member = Member.objects.get(sequence=1)
    assert (str(member.birth_date), member.medical_conditions) == ("1990-04-03", ["Asthma"])


def test_an_answer_that_no_longer_applies_is_not_used(faulty, receive):
    confirm(receive("case,seq,dob\nA1,1,03/04/1990\nA1,2,4/23/2015", replaces=faulty.pk))
    assert str(Member.objects.get(sequence=1).birth_date) == "1990-03-04"
    assert not ColumnChoice.objects.exists()


def test_answers_outlast_a_correction_that_cannot_be_read(faulty, receive):
    unreadable = receive("%PDF", replaces=faulty.pk)
    assert receive(FAULTY, replaces=unreadable.pk).preview["questions"] == []


def test_nobody_replaces_anothers_upload(faulty, receive, supervisor):
    assert receive(FAULTY, supervisor, replaces=faulty.pk).answers == {}
    assert Upload.objects.count() == 2


def test_a_percentage_without_its_sign_is_refused(load_cases, officer, week):
    load_cases("case,children,adults,seniors\nA1,1,1,1")
    with pytest.raises(Refused, match=r"column “Ashford”.*family of 3.*percentage"):
        load(officer, "scores", "case,Ashford\nA1,65", round_=week)
