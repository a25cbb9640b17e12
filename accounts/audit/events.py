from django.db import models


class Event(models.TextChoices):
    """The kinds of event. The values are stored, so they never change."""

    SIGNED_IN = "signed_in"
    SIGNED_OUT = "signed_out"
    USER_CREATED = "user_created"

    AFFILIATES_IMPORTED = "affiliates_imported"
    CASES_IMPORTED = "cases_imported"
    SCORES_IMPORTED = "scores_imported"
    COMPATIBILITY_IMPORTED = "compatibility_imported"
    EXPORTED = "exported"

    ROUND_CREATED = "round_created"
    OPTIONS_CHANGED = "options_changed"
    ROUND_CAPACITY_ADJUSTED = "round_capacity_adjusted"
    ROUND_CAPACITY_OVERRIDDEN = "round_capacity_overridden"
    ROUND_SUBMITTED = "round_submitted"
    ROUND_RETURNED = "round_returned"
    ROUND_APPROVED = "round_approved"
    ROUND_REOPENED = "round_reopened"
    ROUND_DELETED = "round_deleted"
    CASES_CARRIED_OVER = "cases_carried_over"
    CASE_REMOVED = "case_removed"

    JOB_STARTED = "job_started"
    JOB_CANCELLED = "job_cancelled"
    JOB_FAILED = "job_failed"
    ROUND_OPTIMIZED = "round_optimized"

    CASE_MOVED = "case_moved"
    RULE_OVERRIDDEN = "rule_overridden"
    CASE_LOCKED = "case_locked"
    CASE_UNLOCKED = "case_unlocked"
    CHANGE_UNDONE = "change_undone"
    CASES_LINKED = "cases_linked"
    CASES_UNLINKED = "cases_unlinked"
    AFFILIATE_RULED_OUT = "affiliate_ruled_out"
    AFFILIATE_ALLOWED = "affiliate_allowed"
    NOTE_ADDED = "note_added"
    CASE_VIEWED = "case_viewed"
