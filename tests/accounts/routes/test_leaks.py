"""Where the families' details must never be. Each test first shows that there is some to find."""

import logging
import re
from urllib.parse import unquote_plus

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from django_q.models import OrmQ

from accounts.audit.verify import verify_log
from accounts.models import AuditEvent
from placement.actions.erasure import erase_case
from placement.actions.imports import uploads
from placement.files.reading import Source
from placement.models import Case, Job, Round
from placement.queries.usage import count_used
from tests.accounts.routes.agency import MEDICAL_SUPPORT, PRIVATE, find_private
from tests.accounts.routes.crawl import crawl
from tests.accounts.routes.table import ROUTES
from tests.database import dump_database
from tests.factories import FISCAL_YEAR
from tests.placement.review import steps

EVERYTHING = {*PRIVATE, "birth date"}
# These lead elsewhere, or are empty, unless a sign-in, a job or a worker is under way.
WITHOUT_A_PAGE = {"sign-in-code", "two-step-off", "recovery-codes", "training-progress", "health"}
WITHOUT_A_PAGE |= {"backtest-progress"}


def locate_private(answers, *more):
    found = {
        answer.address: find_private(text) | {word for word in more if word in text}
        for answer in answers
        for text in [f"{answer.headers} {answer.text}"]
    }
    return {address: words for address, words in found.items() if words}


def list_flagging(answers):
    """The routes that mark a family as urgent or ill, which is a medical detail by itself."""
    flag = r'>\s*(Urgent|Medical)\s*<(?!/option)|"urgent":\s*true'
    return {a.route for a in answers if "FAM-" in a.text and re.search(flag, a.text)}


def test_a_supervisor_sees_it_all_but_never_in_an_address_header_or_log(agency, enter_as, caplog):
    caplog.set_level(logging.DEBUG)
    client = enter_as("supervisor")
    answers = crawl(client, agency)
    assert set().union(*locate_private(answers).values()) == EVERYTHING
    assert list_flagging(answers) >= {"board", "case", "round-sheets", "api-case"}
    assert any(MEDICAL_SUPPORT in answer.text for answer in answers if answer.route == "board")

    links = r'(?:href|src|action|hx-get|hx-post|data-[\w-]*url)="([^"]*)"'
    addresses = [link for answer in answers for link in re.findall(links, answer.text)]
    titles = [title for answer in answers for title in re.findall("<title>.*", answer.text)]
    assert len(addresses) > len(titles) > 50
    assert find_private(unquote_plus(" ".join(addresses + titles))) == set()
    assert find_private(unquote_plus(str([answer.headers for answer in answers]))) == set()
    assert find_private(f"{client.cookies} {caplog.text}") == set()
    assert [a.address for a in answers if "no-store" not in a.headers["Cache-Control"]] == []

    others = crawl(enter_as("administrator"), agency) + crawl(enter_as("stranger"), agency)
    shown = {answer.route for answer in answers + others if answer.status == 200}
    pages = {route.name for route in ROUTES if "GET" in route.methods}
    assert pages - shown - WITHOUT_A_PAGE == set(), "Give agency.py a record for these pages"


def test_a_viewer_sees_the_families_without_their_details(agency, enter_as):
    answers = crawl(enter_as("viewer"), agency)
    assert sum("FAM-" in answer.text for answer in answers) > 30
    assert locate_private(answers, MEDICAL_SUPPORT) == {}
    assert list_flagging(answers) == set()


@pytest.mark.parametrize("role", ["administrator", "no role", "stranger"])
def test_others_do_not_even_see_a_case_number(role, agency, enter_as):
    assert locate_private(crawl(enter_as(role), agency), "FAM-") == {}


def test_a_viewer_cannot_find_a_family_by_name(enter_as):
    def search(role):
        return enter_as(role).post(reverse("cases"), {"text": PRIVATE["name"]})

    found = search("officer")
    assert "FAM-A1" in found.text
    assert find_private(str(found.headers)) == set()
    assert "FAM-" not in search("viewer").text


def test_jobs_sessions_and_the_lasting_part_of_the_log_hold_no_details(
    agency, enter_as, monkeypatch
):
    monkeypatch.setattr(uploads, "LONG_TEXT_BYTES", 0)
    source = Source(f"{PRIVATE['file name']}.csv", b"case,name,age\nFAM-E1,Zawadi,30")
    draft = Round.objects.get(status="draft")
    uploads.receive_upload(actor=agency.officer, kind="cases", source=source, round_=draft)
    enter_as("officer").post(reverse("cases"), {"text": PRIVATE["name"]})

    payloads = [queued.task for queued in OrmQ.objects.all()]
    assert {"placement.tasks.optimize_round", "placement.tasks.preview_upload"} <= {
        payload["func"] for payload in payloads
    }
    kept = [
        payloads,
        list(Job.objects.values_list("parameters")),
        [session.get_decoded() for session in Session.objects.all()],
        list(AuditEvent.objects.values()),
    ]
    assert [find_private(str(each)) for each in kept] == [set()] * len(kept)


def test_after_erasure_the_whole_database_holds_nothing_and_still_adds_up(agency, enter_as):
    assert find_private(dump_database()) == EVERYTHING
    used = count_used(FISCAL_YEAR)
    steps.send_back(agency.supervisor, Round.objects.get(status="submitted"))
    for case in Case.objects.all():
        erase_case(actor=agency.supervisor, case_id=case.pk, reason="The family asked")

    assert find_private(dump_database()) == set()
    assert not Case.objects.filter(support_needs__medical=True).exists()
    events = enter_as("supervisor").get(reverse("history-download", args=["csv"])).getvalue()
    assert f"needs {MEDICAL_SUPPORT}" not in events.decode()
    assert count_used(FISCAL_YEAR) == used
    assert verify_log().faults == []
