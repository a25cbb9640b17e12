"""Where a round places more than its own room, or more than the year allows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from placement.engine.limits import year_limit
from placement.engine.wording import count_units
from placement.models import Affiliate
from placement.queries.round_state import RoundState


@dataclass(frozen=True, kw_only=True)
class Overfill:
    affiliate: Affiliate
    service: str
    placed: int
    room: int | None
    used: int  # By approved rounds.
    year_limit: int | None

    @property
    def over_round(self) -> int:
        return 0 if self.room is None else max(0, self.placed - self.room)

    @property
    def over_year(self) -> int:
        """Includes what earlier rounds went over by, or two could each add the same excess."""
        return 0 if self.year_limit is None else max(0, self.used + self.placed - self.year_limit)

    @property
    def message(self) -> str:
        parts = [f"{self.affiliate} takes {count_units(self.placed, self.service)}"]
        if self.over_round:
            parts.append(f", with room for {self.room} in this round")
        if self.over_year:
            parts.append(
                f". That makes {self.used + self.placed} for the year,"
                f" {self.over_year} over its limit of {self.year_limit}"
            )
        return "".join([*parts, "."])

    def exceeds(self, acknowledged: Mapping[str, Any]) -> bool:
        known: Mapping[str, int] = acknowledged.get(str(self.affiliate.pk), {}).get(
            self.service, {}
        )
        return self.over_round > known.get("round", 0) or self.over_year > known.get("year", 0)


def list_overfill(state: RoundState) -> list[Overfill]:
    """Also where staff raised the round's room beyond the year, which breaks no engine rule."""
    candidates = (
        Overfill(
            affiliate=state.affiliates[affiliate.name],
            service=service,
            placed=load.placed,
            room=load.room,
            used=limit.used,
            year_limit=year_limit(service, limit, state.problem.rules),
        )
        for affiliate in state.problem.affiliates
        for service, limit in affiliate.limits.items()
        if (load := state.review.loads[affiliate.name][service]).placed
    )
    return [each for each in candidates if each.over_round or each.over_year]


def record_overfill(overfill: Iterable[Overfill]) -> dict[str, Any]:
    """The form of `Round.acknowledged_overfill`: by affiliate id, then by service."""
    recorded: dict[str, Any] = {}
    for each in overfill:
        amounts = {"round": each.over_round, "year": each.over_year}
        recorded.setdefault(str(each.affiliate.pk), {})[each.service] = amounts
    return recorded
