"""The steps that every import takes: read outside the writer lock, plan and store inside it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeVar

from django.utils import timezone

from accounts.models import User
from accounts.writes import Refused, action, require
from placement.actions.imports.affiliates import AffiliatesPlan
from placement.actions.imports.cases import CasesPlan
from placement.actions.imports.outcomes import OutcomesPlan
from placement.actions.imports.past_placements import PastPlacementsPlan
from placement.actions.imports.plan import Plan, Target
from placement.actions.imports.tables import CompatibilityPlan, ScoresPlan
from placement.actions.positions import load_draft
from placement.files.reading import Reading, Source, Vocabulary
from placement.fiscal import first_day_of
from placement.models import Case, ImportKind, Round
from placement.queries.vocabulary import load_vocabulary

T = TypeVar("T")

PLANS: Mapping[str, type[Plan[Any]]] = {
    ImportKind.AFFILIATES: AffiliatesPlan,
    ImportKind.CASES: CasesPlan,
    ImportKind.SCORES: ScoresPlan,
    ImportKind.COMPATIBILITY: CompatibilityPlan,
    ImportKind.PAST_PLACEMENTS: PastPlacementsPlan,
    ImportKind.OUTCOMES: OutcomesPlan,
}
_ATTEMPTS = 3


@dataclass(frozen=True, kw_only=True)
class Imported:
    added: int
    changed: int
    unchanged: int
    warnings: tuple[str, ...]
    round: Round | None  # For past placements, the round that was made.


@dataclass(frozen=True, kw_only=True)
class Order:
    """Who wants which file imported where."""

    actor: User
    kind: str
    source: Source
    round_id: int | None
    fiscal_year: int | None
    answers: Mapping[str, str]


class _NamesChanged(Exception):
    """The file was read against names that have changed since."""


def import_file(
    *,
    actor: User,
    kind: str,
    source: Source,
    round_: Round | None = None,
    fiscal_year: int | None = None,
    answers: Mapping[str, str] | None = None,
) -> Imported:
    """Import with no preview. Any error refuses the whole file, with all the errors as message."""
    order = Order(
        actor=actor,
        kind=kind,
        source=source,
        round_id=round_.pk if round_ else None,
        fiscal_year=fiscal_year,
        answers=answers or {},
    )

    def store(plan: Plan[Any]) -> Imported:
        if plan.errors:
            raise Refused("\n".join(map(str, plan.errors)))
        if not plan.is_empty:
            plan.store(actor)
        return Imported(
            added=len(plan.added),
            changed=plan.changed,
            unchanged=plan.unchanged,
            warnings=tuple(map(str, plan.warnings)),
            round=plan.round,
        )

    return act_on_plan(order, store)


def check_destination(
    actor: User, kind: str, round_id: int | None, fiscal_year: int | None
) -> Round | None:
    plan = PLANS[kind]
    require(actor, plan.permission)
    if plan.needs_round != (round_id is not None) or plan.needs_year != (fiscal_year is not None):
        needs = "a round" if plan.needs_round else "a fiscal year" if plan.needs_year else "a file"
        raise ValueError(f"An import of {kind} takes {needs} alone.")
    return None if round_id is None else load_draft(round_id)


def make_plan(order: Order, on_read: Callable[[], None] = lambda: None) -> Plan[Any]:
    """For a preview: nothing is locked, so it may be out of date by the time it is seen."""
    target, vocabulary = _look_up(order)
    reading = _read(order, vocabulary)
    on_read()
    return PLANS[order.kind](target, reading)


def act_on_plan(
    order: Order, act: Callable[[Plan[Any]], T], on_read: Callable[[], None] = lambda: None
) -> T:
    """Call `act` as an action, with a plan that stays true until it returns."""

    @action
    def plan_and_act(read_with: Vocabulary, reading: Reading[Any]) -> T:
        target, vocabulary = _look_up(order)
        if vocabulary != read_with:
            raise _NamesChanged
        return act(PLANS[order.kind](target, reading))

    for _ in range(_ATTEMPTS):
        vocabulary = _look_up(order)[1]
        reading = _read(order, vocabulary)
        on_read()
        try:
            return plan_and_act(vocabulary, reading)
        except _NamesChanged:
            continue
    raise Refused("Others kept changing this data while the file was read. Try again.")


def _read(order: Order, vocabulary: Vocabulary) -> Reading[Any]:
    # Of a file that has capacities for several years, the one it was uploaded for is meant.
    implied = {"fiscal-year": str(order.fiscal_year)} if order.fiscal_year else {}
    return PLANS[order.kind].read(order.source, vocabulary, {**implied, **order.answers})


def _look_up(order: Order) -> tuple[Target, Vocabulary]:
    round_ = check_destination(order.actor, order.kind, order.round_id, order.fiscal_year)
    vocabulary = load_vocabulary(round_)
    if order.fiscal_year is not None:
        vocabulary = replace(vocabulary, allocated_on=_find_nearest_day(order.fiscal_year))
    if order.kind == ImportKind.OUTCOMES:
        vocabulary = replace(vocabulary, cases=dict(Case.objects.values_list("number", "adults")))
    target = Target(
        file_name=order.source.name,
        answers=order.answers,
        round=round_,
        fiscal_year=order.fiscal_year,
        allocated_on=vocabulary.allocated_on,
    )
    return target, vocabulary


def _find_nearest_day(fiscal_year: int) -> date:
    return min(max(timezone.localdate(), first_day_of(fiscal_year)), date(fiscal_year, 9, 30))
