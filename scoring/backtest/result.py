"""Reading a stored result, and saying in plain words what it shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from placement.engine.problem import PEOPLE
from placement.engine.solution import Status
from placement.engine.wording import count_units, join_names

FORMAT = 1
Row = Mapping[str, Any]


@dataclass(frozen=True)
class Result:
    data: Row

    @property
    def is_actual(self) -> bool:
        return bool(self.data["comparison"]["kind"] == "actual")

    @property
    def comparison_name(self) -> str:
        return "Actual placement" if self.is_actual else "Random placement"

    @property
    def weekly(self) -> Row:
        """Annie's usual way of working, on which the answer rests."""
        return self._find_weekly(look_ahead=True, spread_evenly=False)

    @property
    def myopic(self) -> Row:
        return self._find_weekly(look_ahead=False, spread_evenly=False)

    @property
    def look_ahead_gain(self) -> float:
        return float(self.weekly["expected_employed"] - self.myopic["expected_employed"])

    @property
    def spreading_gain(self) -> float:
        spread = self._find_weekly(look_ahead=True, spread_evenly=True)
        return float(spread["expected_employed"] - self.weekly["expected_employed"])

    @property
    def answer(self) -> str:
        gain, share = round(self.weekly["predicted_gain"]), self.weekly["predicted_gain_share"]
        other = "the actual placement" if self.is_actual else "random placement"
        if not gain:
            return f"With Annie, about as many people are predicted to find work as with {other}."
        noun = "person is" if abs(gain) == 1 else "people are"
        return (
            f"With Annie, about {abs(gain):,} {'more' if gain > 0 else 'fewer'} {noun} predicted "
            f"to find work than with {other}" + (f" ({sign(share * 100, 0)}%)." if share else ".")
        )

    @property
    def check(self) -> str:
        """What outcomes say of the answer, or why they say nothing."""
        if held_out := self.weekly["held_out"]:
            estimate, low, high = (sign(held_out[key], 0) for key in ("estimate", "low", "high"))
            return (
                f"{held_out['verdict']} Judged by who really found work, the change is "
                f"{estimate} people, with a 95% range from {low} to {high}."
            )
        if model := self.data["model"]:
            return str(model["why_no_estimate"])
        return (
            "The scores came from a file, so Annie can neither check the gain against real "
            "outcomes nor vouch that they were made without this year’s."
        )

    @property
    def worse_groups(self) -> list[str]:
        return [
            f"{group['name']} ({grouping['by'].lower()})"
            for grouping in self.data["groups"]
            for group in grouping["groups"]
            if group["worse"]
        ]

    @property
    def fairness(self) -> str:
        if names := self.worse_groups:
            return f"Predicted to do worse: {join_names(names, most=len(names))}."
        shown = [each["by"].lower() for each in self.data["groups"] if each["groups"]]
        if not shown:
            return "The year is too small, or too little is recorded, to compare groups."
        return f"No group is predicted to do worse, by {join_names(shown, last='or')}."

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if (model := self.data["model"]) and not model["affiliates_told_apart"]:
            warnings.append(
                "No affiliate had enough earlier arrivals for scores of its own, so the model "
                "sees no difference between them."
            )
        if people := self.weekly["people_unplaced"]:
            warnings.append(
                f"Week by week, Annie left {count_units(people, PEOPLE)} for staff to place by "
                "hand. The predicted figures count them as finding no work."
            )
        if cut := self.count_cut_short():
            warnings.append(
                f"The time limit cut short {cut} of the searches. Their figures may be too low."
            )
        return [*warnings, *self.data["notes"]]

    def count_cut_short(self) -> int:
        searches = (row for key in ("scenarios", "rounds", "objectives") for row in self.data[key])
        proved = (Status.OPTIMAL, Status.WITHIN_GAP, Status.INFEASIBLE)
        return sum(row["status"] not in proved for row in searches)

    def _find_weekly(self, **wanted: bool) -> Row:
        rows: list[Row] = self.data["rounds"]
        matching = (row for row in rows if all(row[key] == wanted[key] for key in wanted))
        return max(matching, key=lambda row: row["rounds"])


def sign(number: float, decimals: int = 1) -> str:
    """With a real minus sign, and none on a zero."""
    rounded = round(number, decimals)
    return f"{rounded:+,.{decimals}f}".replace("-", "−") if rounded else f"{0:.{decimals}f}"
