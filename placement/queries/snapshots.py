"""Rounds as this process last read them, so that many people on a board cost little more than one.

The audit log tells when a snapshot is out of date, so processes need not tell each other. Inside an
action, where nobody else can write, a snapshot at the latest event is therefore exact.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from threading import Lock

from accounts.models import AuditEvent, User
from placement.models import Round
from placement.queries.activity import find_last_change, find_undoable
from placement.queries.board_changes import list_changes
from placement.queries.fingerprints import Freshness, digest_inputs, judge_freshness
from placement.queries.masking import Mask
from placement.queries.review_notes import ReturnComment, find_return_comment
from placement.queries.round_state import RoundState, load_round
from placement.queries.tiles import Marks, Tile, build_tiles, load_marks

MOST_ROUNDS = 30


class Snapshot:
    """Shared between requests: change nothing in it."""

    def __init__(self, state: RoundState, revision: int, earlier: "Snapshot | None" = None) -> None:
        """`earlier` is the same round, with nothing but moves and locks in between."""
        self.state = state
        self.inputs: str = earlier.inputs if earlier else digest_inputs(state.round, state.problem)
        self._marks: Marks | None = earlier._marks if earlier else None
        self._revision = revision
        self.build_tiles = cache(self._build_tiles)
        self.find_undoable = cache(self._find_undoable)

    @cached_property
    def freshness(self) -> Freshness:
        return judge_freshness(self.state, self.inputs)

    @cached_property
    def last_change(self) -> AuditEvent | None:
        # A later one might not be in the state yet, and would be announced with the wrong total.
        return find_last_change(self.state.round, up_to=self._revision)

    @cached_property
    def return_comment(self) -> ReturnComment | None:
        return find_return_comment(self.state.round)

    def _build_tiles(self, mask: Mask, editable: bool) -> dict[str, Tile]:
        self._marks = self._marks or load_marks(self.state.round)
        return build_tiles(self.state, self._marks, mask, editable=editable)

    def _find_undoable(self, user: User) -> tuple[int, str] | None:
        return find_undoable(self.state.round, user)


@dataclass(frozen=True)
class _Kept:
    snapshot: Snapshot
    revision: int
    digest: str  # Of that event. A restored database has the same numbers for other events.


_kept: dict[int, _Kept] = {}
_keeping = Lock()


def take_snapshot(round_id: int, revision: int, *, afresh: bool = False) -> Snapshot:
    """The round at event `revision` or later. Raises Round.DoesNotExist."""
    kept = None if afresh else _kept.get(round_id)
    numbers = {revision, kept.revision if kept else revision}
    digests = dict(AuditEvent.objects.filter(number__in=numbers).values_list("number", "digest"))
    snapshot = None
    if kept and digests.get(kept.revision) == kept.digest:
        if kept.revision >= revision:
            return kept.snapshot
        snapshot = _update(kept, revision)
    snapshot = snapshot or Snapshot(load_round(Round.objects.get(pk=round_id)), revision)
    if revision in digests:
        with _keeping:
            _kept.pop(round_id, None)
            _kept[round_id] = _Kept(snapshot, revision, digests[revision])
            if len(_kept) > MOST_ROUNDS:
                del _kept[next(iter(_kept))]
    return snapshot


def _update(kept: _Kept, revision: int) -> Snapshot | None:
    state = kept.snapshot.state
    changes = list_changes(state.round.pk, after=kept.revision, up_to=revision)
    if changes.anything:
        return None
    if not changes.positions:
        return kept.snapshot

    rows = state.round.assignments.filter(case__in=changes.positions).select_related(
        "case", "score"
    )
    changed = {assignment.case.number: assignment for assignment in rows}
    # An inactive affiliate is on the board only while it has a family, so a move can remove it.
    names = {None: None} | {a.pk: name for name, a in state.affiliates.items() if a.active}
    if len(names) <= len(state.affiliates) or any(
        number not in state.assignments or each.affiliate_id not in names
        for number, each in changed.items()
    ):
        return None
    placement = {**state.placement, **{n: names[a.affiliate_id] for n, a in changed.items()}}
    cases = tuple(
        replace(case, lock=placement[case.number] if changed[case.number].locked else None)
        if case.number in changed
        else case
        for case in state.problem.cases
    )
    problem, assignments = replace(state.problem, cases=cases), {**state.assignments, **changed}
    state = replace(state, problem=problem, placement=placement, assignments=assignments)
    return Snapshot(state, revision, kept.snapshot)
