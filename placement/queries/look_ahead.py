"""The prices that a round was last optimized with, and what they mean in words.

They are kept in `Round.optimization`, so they are logged with it and cannot change once the round
is submitted. Nothing here works out a price.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from placement.engine.limits import sum_needs
from placement.engine.problem import PEOPLE, Prices, Problem
from placement.engine.scores import compute_charge
from placement.engine.solution import Review
from placement.models import Affiliate, Round

if TYPE_CHECKING:
    from placement.engine.lookahead.prices import Pricing

# In people expected to find work, for each person placed.
_NOTICEABLE = 0.01


@dataclass(frozen=True)
class Scarcity:
    """At one affiliate."""

    price: float  # For one person of this round, on average.
    label: str = ""  # Only where the price stands out.
    sentence: str = ""

    @property
    def cost(self) -> str:
        return f"{abs(self.price):.2f}" if abs(self.price) >= _NOTICEABLE / 2 else ""


def record_pricing(pricing: "Pricing", affiliates: Mapping[str, Affiliate]) -> dict[str, Any]:
    """For `Round.optimization["look_ahead"]`. By id, which outlasts a change of name."""
    prices = {str(affiliates[name].pk): own for name, own in pricing.prices.items() if own}
    return asdict(pricing) | {"prices": prices}


def read_prices(round_: Round, names: Mapping[int, str]) -> Prices | None:
    if not (round_.looks_ahead and (kept := (round_.optimization or {}).get("look_ahead"))):
        return None
    return {names[int(pk)]: own for pk, own in kept["prices"].items() if int(pk) in names}


def judge_scarcity(round_: Round, problem: Problem, review: Review) -> dict[str, Scarcity]:
    """By name, for the affiliates that have places left this year. Empty without look-ahead."""
    if problem.prices is None or not problem.cases:
        return {}
    needs = sum_needs(problem.cases)
    prices = {
        name: compute_charge(needs, name, problem.prices) / needs[PEOPLE]
        for name, loads in review.loads.items()
        if loads[PEOPLE].year_remainder != 0
    }
    # Nearly every affiliate has some price. To mark them all would tell nobody anything.
    high = max(_NOTICEABLE, max(prices.values(), default=0) * 2 / 3)
    low = min(-_NOTICEABLE, min(prices.values(), default=0) * 2 / 3)
    aim = "its yearly targets or an even pace" if round_.spread_evenly else "its yearly targets"

    def judge(price: float) -> Scarcity:
        if price >= high:
            return Scarcity(
                price, "Scarce", "Places here are scarce; kept for families who gain more."
            )
        if price <= low:
            return Scarcity(price, "Needs families", f"It needs more families to meet {aim}.")
        return Scarcity(price)

    return {name: judge(price) for name, price in prices.items()}
