from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F

from accounts import audit
from accounts.audit import Event, chain, verify
from accounts.audit.verify import WRONG_KEY, check_noted_end, verify_log
from accounts.models import AuditDetail, AuditEvent, AuditHead, AuditSubject
from tests.database import drop_audit_triggers


@pytest.fixture(autouse=True)
def _small_batches_and_no_triggers(db, monkeypatch):
    monkeypatch.setattr(verify, "BATCH", 2)
    drop_audit_triggers()


def remove(*numbers):
    AuditDetail.objects.filter(event__in=numbers).delete()
    AuditSubject.objects.filter(event__in=numbers).delete()
    AuditEvent.objects.filter(number__in=numbers).delete()


def erase(number, label, kind=Event.CASE_ERASED):
    audit.record(None, kind, "erased", after={"erased": {number: [label]}})
    AuditDetail.objects.filter(event=number, label=label).delete()


def test_an_untouched_log_is_intact_and_gives_its_end(log):
    verdict = verify_log()
    assert (verdict.faults, verdict.number, verdict.digest) == ([], 5, log[-1].digest)


def test_an_empty_log_is_intact_before_and_after_its_head_exists():
    assert verify_log().is_intact
    audit.lock_log()
    assert verify_log().is_intact


def test_values_that_a_database_stores_in_its_own_way_still_verify():
    values = {"z": -0.0, "a": 1e16, "big": 1e22, "huge": 1.5e300, "tiny": 1e-9, "text": "é\u2028🙂"}
    audit.record(None, Event.EXPORTED, "é", after=values | {3: [1.0, None]}, reason="123")
    assert verify_log().faults == []


@pytest.mark.parametrize(
    "edit",
    [
        {"at": F("at") + timedelta(microseconds=1)},
        {"actor": None},
        {"actor_name": "Someone Else"},
        {"kind": Event.CASE_VIEWED},
        {"summary": "did nothing"},
        {"about": []},
        {"before": {"count": 1}},
        {"after": {"count": 4}},
        {"seals": {}},
        {"digest": "0" * 64},
    ],
    ids=lambda edit: next(iter(edit)),
)
def test_an_edit_of_any_field_is_found(log, edit):
    AuditEvent.objects.filter(number=3).update(**edit)
    assert verify_log().faults[0].startswith("Event 3 was changed")


@pytest.mark.parametrize("text", ["soon", "2025-13-45 00:00:00"])
def test_a_time_that_is_no_time_is_a_fault_and_no_crash(log, text):
    if connection.vendor != "sqlite":
        pytest.skip("Only SQLite stores it")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE accounts_auditevent SET at = %s WHERE number = 3", [text])
    assert " 3 " in verify_log().faults[0]


@pytest.mark.parametrize(
    ("numbers", "fault"),
    [
        ([1], "Event 1 is missing."),
        ([2, 3, 4], "Events 2 to 4 are missing."),
        ([4, 5], "Events 4 to 5 are missing from the end."),
        ([1, 2, 3, 4, 5], "Events 1 to 5 are missing from the end."),
    ],
)
def test_removed_events_are_found(log, numbers, fault):
    remove(*numbers)
    assert verify_log().faults == [fault]


def test_reordered_events_are_found(log):
    log[1].number, log[2].number = 3, 2
    for event in log[1:3]:
        event.save()
    assert verify_log().faults[0].startswith("Event 2 was changed, moved")


@pytest.mark.parametrize("number", [0, 6])
def test_an_inserted_event_is_found(log, number):
    log[0].number = number
    log[0].save(force_insert=True)
    assert verify_log().faults[0].startswith(f"Event {number} was changed, moved or inserted")


@pytest.mark.parametrize("forge", ["moved", "deleted", "zeroed"])
def test_a_cut_off_end_stays_visible_after_the_next_event(log, forge):
    remove(4, 5)
    if forge == "deleted":
        AuditHead.objects.all().delete()
    else:
        moved = {"number": 3, "digest": log[2].digest}
        AuditHead.objects.update(**moved if forge == "moved" else {"number": 0, "seal": ""})
    assert not verify_log().is_intact
    if forge == "moved":  # The others make the next write fail.
        audit.record(None, Event.SIGNED_IN, "signed in")
        assert "cut off" in verify_log().faults[0]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda: AuditSubject.objects.filter(event=3).delete(),
        lambda: AuditSubject.objects.filter(event=3).update(object_id=8),
        lambda: AuditSubject.objects.create(event_id=3, model="round", object_id=1),
    ],
    ids=["removed", "changed", "added"],
)
def test_a_changed_subject_index_is_found(log, tamper):
    tamper()
    (fault,) = verify_log().faults
    assert "index of what event 3 is about" in fault


def test_changed_added_and_quietly_deleted_details_are_found(log):
    AuditDetail.objects.filter(event=1, label="reason").update(value="A better reason")
    AuditDetail.objects.create(event_id=2, label="case:8", salt="", value="Planted")
    AuditDetail.objects.filter(event=3, label="case:7").delete()
    assert verify_log().faults == [
        "A detail of event 1 was changed.",
        "A detail of event 2 was added afterwards.",
        "Event 3 lost its detail “case:7”, with no erasure.",
    ]


def test_an_erasure_accounts_for_exactly_what_it_lists(log):
    erase(2, "reason")
    assert verify_log().is_intact
    AuditDetail.objects.filter(event=2).delete()
    assert verify_log().faults == ["Event 2 lost its detail “case:7”, with no erasure."]


def test_only_a_later_erasure_event_accounts_for_a_detail(log):
    erase(2, "reason", kind=Event.NOTE_ADDED)
    erase(8, "reason")
    audit.record(None, Event.NOTE_ADDED, "added a note", reason="Too late")
    AuditDetail.objects.filter(event=8).delete()
    assert [fault[:12] for fault in verify_log().faults] == ["Event 2 lost", "Event 8 lost"]


def test_an_erased_detail_that_is_put_back_is_found(log):
    detail = AuditDetail.objects.get(event=2, label="reason")
    erase(2, "reason")
    detail.save()
    assert verify_log().faults == ["A detail of event 2 is back, though event 6 erased it."]


def test_writes_and_erasures_during_the_check_raise_no_alarm(log):
    def work_meanwhile(number):
        if number == 2:
            erase(1, "reason")
            erase(5, "reason")
        audit.record(None, Event.SIGNED_IN, "signed in")

    assert verify_log(work_meanwhile).faults == []


def test_the_wrong_key_is_named_once(log, settings):
    settings.ANNIE_AUDIT_KEY = "another"
    assert verify_log().faults == [WRONG_KEY]


def test_only_the_first_faults_are_listed(log, monkeypatch):
    monkeypatch.setattr(verify, "FAULTS_LISTED", 3)
    AuditDetail.objects.all().delete()
    verdict = verify_log()
    assert (len(verdict.faults), verdict.fault_count) == (3, 10)


def test_an_older_copy_shows_only_against_a_noted_end(log):
    noted = log[-1].number, log[-1].digest.upper()
    assert check_noted_end(*noted) == ""
    remove(5)
    AuditHead.objects.update(number=4, digest=log[3].digest, seal=chain.seal_head(4, log[3].digest))
    assert verify_log().is_intact
    assert "not in the log" in check_noted_end(*noted)
    audit.record(None, Event.SIGNED_IN, "signed in")
    assert "does not have the digest" in check_noted_end(*noted)
