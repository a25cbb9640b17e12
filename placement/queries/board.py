"""Everything that a board shows, in a fixed number of queries."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import F, Sum

from placement.engine.problem import LARGE_FAMILY, PEOPLE, SINGLE_PARENT, Affiliate
from placement.engine.solution import Load, Review
from placement.engine.wording import join_names
from placement.models import Assignment, Round
from placement.queries.look_ahead import Scarcity
from placement.queries.masking import Mask
from placement.queries.round_state import RoundState
from placement.queries.snapshots import Snapshot
from placement.queries.tiles import Tile, format_score, list_pooled

# Above this many families at one affiliate, rows suit the board better than cards.
CARD_LIMIT = 10
MOST_COLUMNS = 6
SHORT_NUMBER = 6  # Characters that fit the narrowest tile.
_PLURALS = {LARGE_FAMILY: "large families", SINGLE_PARENT: "single parents"}


@dataclass(frozen=True, kw_only=True)
class AffiliateTile:
    """Equal ones look the same, so their HTML can be reused."""

    id: int
    round_id: int
    name: str
    expected: str
    pooled: bool
    people: Load
    held: int  # People that other open rounds have put here.
    supports: str
    scarcity: Scarcity
    problems: tuple[str, ...]
    tiles: tuple[Tile, ...]
    starts_column: str  # The numbers of columns with which it is at the top of one.

    @property
    def left(self) -> int | None:
        return None if self.people.room is None else self.people.room - self.people.placed

    @property
    def contested(self) -> int:
        """People for whom there is no place, if this round and the others are all approved."""
        remainder, placed = self.people.year_remainder, self.people.placed
        if remainder is None or not (placed and self.held):
            return 0
        return max(0, placed + self.held - remainder)

    @property
    def meter(self) -> dict[str, int]:
        """Percentages of the bar."""
        placed = self.people.placed
        whole = max(self.people.room or 0, placed + self.held, 1)
        return {"placed": 100 * placed // whole, "held": 100 * self.held // whole}


@dataclass(frozen=True, kw_only=True)
class Board:
    round: Round
    review: Review
    editable: bool
    affiliates: list[AffiliateTile]
    tray: list[Tile]
    families: int
    working_age_placed: int
    has_scores: bool
    remarks: list[str]  # On the round's data and targets.
    in_rows: bool
    has_long_numbers: bool


def build_board(snapshot: Snapshot, mask: Mask, *, editable: bool = False) -> Board:
    state = snapshot.state
    review, cases = state.review, state.problem.cases
    hosted = defaultdict(list)
    for number, tile in snapshot.build_tiles(mask, editable).items():
        hosted[state.placement[number]].append(tile)
    problems = defaultdict(list)
    for finding in review.findings:
        if finding.case is None:
            problems[finding.affiliate].append(finding.message)
    held = count_held_elsewhere(state.round)
    has_scores = any(case.scores for case in cases)
    # As recommended, so that no move by hand rearranges everyone's board.
    advised = Counter(a.recommended_id for a in state.assignments.values() if a.recommended_id)
    # Not at a family's tie, where another model scores it.
    pooled = {
        pk for a in state.assignments.values() for pk in list_pooled(a) if pk != a.case.tie_id
    }
    return Board(
        round=state.round,
        review=review,
        editable=editable,
        affiliates=[
            AffiliateTile(
                id=(pk := state.affiliates[affiliate.name].pk),
                round_id=state.round.pk,
                name=affiliate.name,
                expected=format_score(review.expected_by_affiliate[affiliate.name])
                if has_scores and hosted[affiliate.name]
                else "",
                pooled=pk in pooled,
                people=review.loads[affiliate.name][PEOPLE],
                held=sum(held[pk].values()),
                supports=", ".join(
                    [*sorted(affiliate.languages or ()), *list_offers(affiliate, mask)]
                ),
                scarcity=state.scarcity.get(affiliate.name, Scarcity(0)),
                problems=tuple(problems[affiliate.name]),
                tiles=tuple(hosted[affiliate.name]),
                starts_column=_list_column_starts(index, len(state.affiliates)),
            )
            for index, affiliate in enumerate(state.problem.affiliates)
        ],
        tray=hosted[None],
        families=len(cases),
        working_age_placed=sum(case.adults for case in cases if state.placement[case.number]),
        has_scores=has_scores,
        in_rows=max(advised.values(), default=0) > CARD_LIMIT,
        has_long_numbers=any(len(case.number) > SHORT_NUMBER for case in cases),
        remarks=[mask.text(remark) for remark in _list_remarks(state)],
    )


def _list_column_starts(index: int, count: int) -> str:
    # Fixed breaks keep an affiliate in its column, however the cards above it grow and shrink.
    starts = (
        n for n in range(2, MOST_COLUMNS + 1) if index * n // count > (index - 1) * n // count
    )
    return " ".join(map(str, starts)) if index else ""


def list_offers(affiliate: Affiliate, mask: Mask, *, offered: bool = True) -> list[str]:
    offers = sorted(mask.offers(affiliate.offers).items())
    return [_PLURALS.get(support, support) for support, value in offers if value is offered]


def count_held_elsewhere(round_: Round) -> Mapping[int, dict[str, int]]:
    """People on the boards of the year's other open rounds, by affiliate id and round name."""
    held: dict[int, dict[str, int]] = defaultdict(dict)
    if round_.is_approved:
        return held
    others = Assignment.objects.filter(
        undecided=True, round__fiscal_year=round_.fiscal_year, affiliate__isnull=False
    ).exclude(round=round_)
    people = Sum(F("case__children") + F("case__adults") + F("case__seniors"))
    rows = others.order_by("round__name").values_list("affiliate", "round__name")
    for affiliate, name, count in rows.annotate(people=people):
        held[affiliate][name] = count
    return held


def _list_remarks(state: RoundState) -> list[str]:
    round_, review = state.round, state.review
    remarks = [*(round_.optimization or {}).get("score_warnings", ()), *review.warnings]
    closed = [
        affiliate.name
        for affiliate in state.problem.affiliates
        if PEOPLE in affiliate.limits and affiliate.limits[PEOPLE].capacity == 0
    ]
    if closed:
        year = round_.fiscal_year
        remarks.append(f"No capacity is approved in fiscal {year} for {join_names(closed)}.")
    if state.settled:
        numbers = join_names(assignment.case.number for assignment in state.settled)
        remarks.append(f"Settled before this round was reopened, and so not shown: {numbers}.")
    return remarks + [finding.message for finding in review.behind]
