"""What is known of the year when a round is placed."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from placement.engine.problem import PEOPLE, Affiliate, Case

# How many of the latest cases stand for those still to come.
RECENT_CASES = 500
MOST_PEOPLE = 10_000_000


class Policy(StrEnum):
    MYOPIC = "myopic"
    LOOKAHEAD = "lookahead"


@dataclass(frozen=True, kw_only=True)
class Outlook:
    recent_cases: tuple[Case, ...] = ()  # From before this round, oldest first; of any year.
    expected_people: int | None = None  # In the whole year. None is the approved capacity.
    earlier_people: int = 0  # Who arrived this year and are not in this round.
    unrecorded: Fraction = Fraction(0)  # The share of the year that passed before records began.
    rounds_left: int  # After this one.
    spread_evenly: bool = False
    seed: tuple[int, ...] = (0,)


def sum_capacity(affiliates: Iterable[Affiliate]) -> int:
    """The year's approved capacity, in people."""
    return sum(a.limits[PEOPLE].capacity or 0 for a in affiliates if PEOPLE in a.limits)
