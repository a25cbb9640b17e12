"""Taking back a change to the board. The log keeps both the change and its undoing."""

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from accounts.writes import Refused, action, require
from placement.actions.positions import Stale, change_positions, describe_last_change, load_draft
from placement.models import Assignment, Position, RuledOut
from placement.queries.activity import UNDOABLE, list_round_events


@action
def undo_change(*, actor: User, round_id: int, event_number: int) -> AuditEvent:
    require(actor, Permission.EDIT_ROUND)
    round_ = load_draft(round_id)
    events = list_round_events(round_)
    event = events.filter(number=event_number, kind__in=UNDOABLE).first()
    if event is None or not event.before.get("board"):
        raise Refused("That is not a change to this board that can be undone.")
    undone = events.filter(number__gt=event.number, kind=Event.CHANGE_UNDONE)
    if earlier := undone.filter(after__undoes=event.number).first():
        raise Stale(f"{earlier.actor_name} has undone that already.")

    on_board = round_.assignments.filter(undecided=True).select_related("case", "affiliate")
    by_case = {str(assignment.case_id): assignment for assignment in on_board}
    ruled_out = RuledOut.objects.filter(case__assignments__round=round_)
    barred = {(row.case_id, row.affiliate_id): row for row in ruled_out}
    positions: dict[Assignment, Position] = {}
    versions: dict[Assignment, int] = {}
    for case_id, was in event.before["board"].items():
        if (assignment := by_case.get(case_id)) is None:
            raise Stale("That cannot be undone: one of its families has left the board since.")
        if assignment.version != event.number:
            raise Stale(f"That cannot be undone. {describe_last_change(assignment)}")
        if row := barred.get((assignment.case_id, was["affiliate_id"])):
            raise Stale(f"That cannot be undone: {row.affiliate} is now ruled out for {row.case}.")
        versions[assignment] = was["version"]
        positions[assignment] = Position(**{k: v for k, v in was.items() if k != "version"})

    if round_.optimization and round_.optimization["event"] == event.number:
        round_.optimization = event.before["optimization"]
        round_.save(update_fields=["optimization"])
    return change_positions(
        actor,
        Event.CHANGE_UNDONE,
        f"undid a change ({event.actor_name} {event.summary})",
        round_,
        positions,
        after={"undoes": event.number},
        versions=versions,
    )
