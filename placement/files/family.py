"""What a family's members say about the family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from placement.engine.problem import ADULT_AGE, ENGLISH, SENIOR_AGE
from placement.files.records import MemberRecord


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The fields of a case that follow from its members. None, or no text, is not known."""

    children: int
    adults: int
    seniors: int
    nationality: str
    languages: tuple[str, ...] | None
    single_parent: bool | None
    urgent: bool


def summarize(members: Sequence[MemberRecord]) -> Summary:
    grown = [member for member in members if member.age >= ADULT_AGE]
    seniors = sum(member.age >= SENIOR_AGE for member in grown)
    principal_first = sorted(members, key=lambda m: (m.relationship != "principal", m.sequence))
    return Summary(
        children=len(members) - len(grown),
        adults=len(grown) - seniors,
        seniors=seniors,
        nationality=next((m.nationality for m in principal_first if m.nationality), ""),
        languages=list_spoken([member.languages for member in grown]),
        single_parent=_is_single_parent(members),
        urgent=any(member.urgent for member in members),
    )


def list_spoken(levels: Sequence[Mapping[str, str]]) -> tuple[str, ...] | None:
    """The languages that someone speaks at Some or Good. "No English" alone leaves them unknown."""
    spoken = {name for each in levels for name, level in each.items() if level in ("some", "good")}
    if spoken or any(name != ENGLISH for each in levels for name in each):
        return tuple(sorted(spoken))
    return None


def _is_single_parent(members: Sequence[MemberRecord]) -> bool | None:
    """Exactly one of principal applicant and spouse, and another member under 18."""
    parents = [m for m in members if m.relationship in ("principal", "spouse")]
    others = [m for m in members if m.relationship not in ("principal", "spouse")]
    if len(members) < 2 or len(parents) > 1 or all(m.age >= ADULT_AGE for m in others):
        return False
    if not parents:
        return None
    could_be_spouse = any(not m.relationship and m.age >= ADULT_AGE for m in others)
    return None if could_be_spouse else True
