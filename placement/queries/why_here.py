"""A family's alternatives in words: for "Why here?", "Move to…" and the preview while dragging."""

from dataclasses import dataclass

from placement.engine.anchors import anchor_cases
from placement.engine.problem import COMPATIBILITY, PEOPLE
from placement.engine.solution import Alternative, Finding, Rule
from placement.engine.wording import count_units, join_names
from placement.queries.alternatives import rank_alternatives
from placement.queries.fingerprints import Freshness, judge_freshness
from placement.queries.masking import Mask
from placement.queries.round_state import RoundState
from placement.queries.tiles import format_change, format_score, list_pooled

_BRIEFLY = {
    Rule.AVERAGE_SIZE: "average family size",
    Rule.NO_SCORE: "no score",
    Rule.RULED_OUT: "ruled out",
    Rule.TIE: "tied elsewhere",
    Rule.LINK: "cross-referenced elsewhere",
}
_NOTICEABLE = 0.005


@dataclass(frozen=True, kw_only=True)
class Option:
    affiliate_id: int
    affiliate: str
    here: bool
    score: str
    pooled: bool
    change: str  # In the headline total.
    gains: bool
    adjusted: str  # The score less the price of its places. Empty without look-ahead.
    worth: float | None  # The same, as a number.
    scarcity: str
    obstacles: list[str]
    brief: str  # The obstacles in a few words, or the room that there is.
    ruled_out: bool


def list_options(state: RoundState, number: str, mask: Mask) -> list[Option]:
    """Those that fit first, then the best."""
    return [_describe(state, number, each, mask) for each in rank_alternatives(state, number)]


def explain_place(state: RoundState, number: str, options: list[Option], mask: Mask) -> str:
    place, assignment = state.placement[number], state.assignments[number]
    if place is None:
        return f"Not placed: {mask.text(state.review.reasons[number])}."
    if assignment.moved_by_hand:
        advised = [n for n, a in state.affiliates.items() if a.pk == assignment.recommended_id]
        return "Staff moved it here." + (f" Annie had recommended {advised[0]}." if advised else "")
    if anchor := anchor_cases(state.problem).anchors.get(number):
        if anchor.affiliate != place:
            return f"It now belongs at {anchor.affiliate}. Reoptimizing would send it there."
        return {
            Rule.LOCK: "It is locked here, so reoptimizing leaves it in place.",
            Rule.TIE: "It is tied to relatives here.",
        }.get(anchor.rule, "It is cross-referenced with a family that is tied or placed here.")
    return _compare(state, options)


def _compare(state: RoundState, options: list[Option]) -> str:
    if not any(option.score for option in options):
        return "It has no scores, so it went where the rules allow and there was most room."
    better = [option for option in options if option.gains]
    if not better:
        return "No affiliate gives it a better chance of work."
    if fitting := join_names(option.affiliate for option in better if not option.obstacles):
        if reason := _explain_looking_ahead(state, options):
            return reason
        if judge_freshness(state) is not Freshness.OPTIMIZED:
            return f"It would do better at {fitting}. The board has changed since it was optimized."
        return (
            f"It has a higher score at {fitting}. It is here for the round’s other aims,"
            " such as minimums and saving scarce places, or because the gain is very small."
        )
    return (
        "This is its best chance of work among the affiliates that can serve it and have room."
        " Where a better one is full, other families have its places."
    )


def _explain_looking_ahead(state: RoundState, options: list[Option]) -> str:
    """Empty unless the prices account for every higher score that the family could have."""
    here = next(option for option in options if option.here)
    better = [option for option in options if option.gains and not option.obstacles]
    if here.worth is None or here.obstacles:
        return ""
    if any(option.worth is None or option.worth > here.worth + _NOTICEABLE for option in better):
        return ""
    names = join_names((option.affiliate for option in better), most=4)
    if state.round.spread_evenly or state.scarcity[here.affiliate].price <= -_NOTICEABLE:
        aims = "to keep each affiliate on course for the year"
        return f"It has a higher score at {names}. It is here {aims}, and to save scarce places."
    return (
        f"It has a higher score at {names}. Places there are scarce, and are kept for families"
        " who gain more from them. Allowing for that, this is its best place."
    )


def _describe(state: RoundState, number: str, alternative: Alternative, mask: Mask) -> Option:
    name, obstacles = alternative.affiliate, alternative.obstacles
    load = state.review.loads[name][PEOPLE]
    room = "no limit" if load.room is None else f"{max(0, load.room - load.placed)} left"
    scarcity = state.scarcity.get(name)  # None where the year has no places left to price.
    worth = alternative.adjusted if scarcity else None
    return Option(
        affiliate_id=state.affiliates[name].pk,
        affiliate=name,
        here=name == state.placement[number],
        score=format_score(alternative.score),
        pooled=state.affiliates[name].pk in list_pooled(state.assignments[number]),
        change=format_change(alternative.change),
        gains=alternative.change >= _NOTICEABLE,
        adjusted=format_score(worth).replace("-0.00", "0.00").replace("-", "−"),
        worth=worth,
        scarcity=scarcity.label if scarcity else "",
        obstacles=list(dict.fromkeys(mask.text(obstacle.message) for obstacle in obstacles)),
        brief=mask.text(", ".join(dict.fromkeys(map(_abridge, obstacles)))) or room,
        ruled_out=any(obstacle.rule is Rule.RULED_OUT for obstacle in obstacles),
    )


def _abridge(obstacle: Finding) -> str:
    if obstacle.rule is Rule.CAPACITY:
        return f"{count_units(obstacle.amount, obstacle.subject)} over"
    if obstacle.rule is Rule.SUPPORT:
        unable = obstacle.subject == COMPATIBILITY
        return "cannot serve it" if unable else f"{obstacle.subject} unmet"
    return _BRIEFLY[obstacle.rule]
