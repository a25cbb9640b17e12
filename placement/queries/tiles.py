"""What a family's tile shows, already masked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db.models import Count, Q

from placement.engine.links import linked_groups
from placement.engine.problem import PEOPLE, Case
from placement.engine.supports import list_needs
from placement.engine.wording import count_units, join_names
from placement.models import Assignment, CrossReference, Member, Note, Round
from placement.queries.masking import Mask
from placement.queries.round_state import RoundState


@dataclass(frozen=True, kw_only=True)
class Tile:
    """Equal tiles look the same, so their HTML can be reused."""

    id: int  # The assignment's.
    round_id: int
    version: int
    number: str
    people: str
    score: str  # Empty where there is none.
    origin: str  # Nationality and languages.
    needs: tuple[str, ...]
    placed: bool
    editable: bool
    locked: bool
    moved: bool
    tie: str
    urgent: bool
    no_adult: bool
    medical: bool
    carried_over: bool
    links: str  # In words.
    highlights: str  # Ids of the linked tiles and affiliates.
    problems: tuple[str, ...]
    reason: str  # Why it is not placed.
    notes: int
    ruled_out: tuple[str, ...]


@dataclass(frozen=True)
class Marks:
    """What tiles show beside the round's problem. No move or lock changes it."""

    notes: Mapping[int, int]  # How many, by case id.
    medical: frozenset[int]  # Case ids.
    cross_references: Sequence[tuple[str, str]]  # Case numbers.


def load_marks(round_: Round) -> Marks:
    here = {"case__assignments__round": round_}
    notes = Note.objects.filter(**here).order_by().values_list("case").annotate(Count("id"))
    members = Member.objects.filter(**here).exclude(medical_conditions=[])
    needing = round_.assignments.filter(case__support_needs__medical=True)
    medical = [*members.values_list("case", flat=True), *needing.values_list("case", flat=True)]
    ids = round_.assignments.values("case")
    pairs = CrossReference.objects.filter(Q(first__in=ids) | Q(second__in=ids)).order_by("id")
    numbers = list(pairs.values_list("first__number", "second__number"))
    return Marks(dict(notes), frozenset(medical), numbers)


def list_pooled(assignment: Assignment) -> list[int]:
    """The ids of the affiliates where this family's score is one that small affiliates share."""
    return list(assignment.score.pooled) if hasattr(assignment, "score") else []


def format_score(score: float | None) -> str:
    return "" if score is None else f"{score:.2f}"


def format_change(change: float) -> str:
    return f"{change:+.2f}".replace("-", "−") if abs(change) >= 0.005 else "±0.00"


def build_tiles(state: RoundState, marks: Marks, mask: Mask, *, editable: bool) -> dict[str, Tile]:
    """By case number."""
    round_, review = state.round, state.review
    problems = defaultdict(list)
    for finding in review.findings:
        problems[finding.case].append(mask.text(finding.message))
    links = _describe_links(state, marks)

    def build(case: Case, assignment: Assignment) -> Tile:
        place = state.placement[case.number]
        words, highlights = links.get(case.number, ("", ""))
        # Before the first optimization, every family is in the tray for the same plain reason.
        reason = review.reasons.get(case.number, "") if round_.optimization else ""
        return Tile(
            id=assignment.pk,
            round_id=round_.pk,
            version=assignment.version,
            number=case.number,
            people=count_units(case.size, PEOPLE),
            score=format_score(case.scores.get(place or "")),
            origin=" · ".join(
                filter(None, [case.nationality, ", ".join(sorted(case.languages or ()))])
            ),
            needs=tuple(mask.supports(list_needs(case))),
            placed=place is not None,
            editable=editable,
            locked=assignment.locked,
            moved=assignment.moved_by_hand,
            tie=case.tie or "",
            urgent=bool(mask.personal(case.urgent)),
            no_adult=case.size == case.children,
            medical=bool(mask.personal(assignment.case_id in marks.medical)),
            carried_over=case.carried_over,
            links=words,
            highlights=highlights,
            problems=tuple(dict.fromkeys(problems[case.number])) if place else (),
            reason=mask.text(reason),
            notes=mask.personal(marks.notes.get(assignment.case_id, 0)) or 0,
            ruled_out=tuple(sorted(case.ruled_out)),
        )

    return {
        case.number: build(case, state.assignments[case.number]) for case in state.problem.cases
    }


def _describe_links(state: RoundState, marks: Marks) -> dict[str, tuple[str, str]]:
    """For each linked case: its links in words, and the ids of what to highlight."""
    direct = defaultdict(list)
    for first, second in marks.cross_references:
        direct[first].append(second)
        direct[second].append(first)
    cases = {case.number: case for case in state.problem.cases}

    described = {}
    for group in linked_groups(state.problem):
        places = {number: state.placement[number] for number in group}
        for number in group:
            places |= cases[number].placed_links
        anchors = {*places.values(), *(cases[number].tie for number in group)}
        for number in group:
            others = [
                other for other in dict.fromkeys([*places, *direct[number]]) if other != number
            ]
            if others:
                named = (f"{n} at {places[n]}" if places.get(n) else n for n in others)
                tiles = [f"tile-{state.assignments[n].pk}" for n in group]
                shown = sorted(name for name in anchors if name and name in state.affiliates)
                tiles += [f"affiliate-{state.affiliates[name].pk}" for name in shown]
                described[number] = (join_names(named), " ".join(tiles))
    return described
