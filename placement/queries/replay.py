"""Earlier boards, rebuilt from the log alone. placement/actions/positions.py gives the format."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from accounts.models import AuditEvent
from placement.models import Affiliate, Case, Position, Round
from placement.queries.history_changes import Names
from placement.queries.round_state import RoundState, load_round


@dataclass(frozen=True, kw_only=True)
class Replay:
    state: RoundState  # The positions then, with the families, scores and limits of today.
    departed: dict[int, Position]  # On the board then, but removed or cancelled since.
    earlier: int | None  # The numbers of the changes to this board on either side.
    later: int | None


def list_board_events(round_: Round) -> QuerySet[AuditEvent]:
    """Oldest first. Some have an empty `board`, such as an optimization that changed nothing."""
    about = {"subjects__model": "round", "subjects__object_id": round_.pk}
    return AuditEvent.objects.filter(**about, after__has_key="board").order_by("number")


def replay_positions(round_: Round, number: int) -> dict[int, Position]:
    """By case id, as they stood after the event with this number."""
    events = list_board_events(round_).filter(number__lte=number)
    return _apply(events.values_list("after__board", flat=True).iterator())


def replay_round(round_: Round, number: int) -> Replay:
    positions = replay_positions(round_, number)
    state = load_round(round_, positions)
    present = {assignment.case_id for assignment in state.assignments.values()}
    changes = list_board_events(round_).exclude(after__board={}).values_list("number", flat=True)
    return Replay(
        state=state,
        departed={pk: position for pk, position in positions.items() if pk not in present},
        earlier=changes.filter(number__lt=number).last(),
        later=changes.filter(number__gt=number).first(),
    )


def list_departed(replay: Replay) -> list[str]:
    """Each as a phrase, such as "Case 12, at Northfield"."""
    names = Names(
        dict(Affiliate.objects.values_list("pk", "name")),
        dict(Case.objects.filter(pk__in=replay.departed).values_list("pk", "number")),
    )
    return [
        f"{names.name_case(pk)}, {f'at {names.name_affiliate(at)}' if at else 'not placed'}"
        for pk, position in replay.departed.items()
        for at in [position.affiliate_id]
    ]


def _apply(boards: Iterable[dict[str, Any]]) -> dict[int, Position]:
    positions: dict[int, Position] = {}
    for board in boards:
        for case_id, fields in board.items():
            if fields is None:
                positions.pop(int(case_id), None)
            else:
                positions[int(case_id)] = Position(**fields)
    return positions
