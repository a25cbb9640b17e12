"""An event's before and after as rows that a supervisor can read: names, never ids."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format

from placement.engine.wording import name_service
from placement.models.rounds import OBJECTIVES, PRIORITIES, SOLVERS

NOT_RECORDED: Any = object()
# For programs, and either shown elsewhere or of no use to a reader.
_LEFT_OUT = {"board", "placements", "optimization", "tile", "breaches", "unchanged"}
_LABELS = {
    "allocated_on": "allocation date",
    "arrived_on": "arrival date",
    "expected_change": "predicted change in those expected to find work",
    "expected_employed": "expected to find work",
    "expected_people": "people expected in the year",
    "gap": "accepted gap to the best",
    "ignored_built_in_supports": "built-in supports switched off",
    "ignored_supports": "added supports switched off",
    "max_fill": "maximum fill (%)",
    "min_average_size": "minimum average family size",
    "min_fill": "minimum fill (%)",
    "round_limit": "room in this round",
    "score_sources": "families scored by",
    "time_limit": "time limit (seconds)",
    "totals": "",
    "undoes": "undoes event",
}
_CHOICES = {"priority": PRIORITIES, "objective": OBJECTIVES, "solver": SOLVERS}
_LISTS_OF_RULES = ("overruled", "overrode")
_RULES = {"link": "cross-reference", "no_score": "missing score", "average_size": "average size"}
_SEARCH_RESULTS = {
    "optimal": "the best possible",
    "within_gap": "within the accepted gap of the best",
    "time_limit": "the best found within the time limit",
    "infeasible": "no placement meets all the rules",
}


@dataclass(frozen=True)
class Change:
    what: str
    before: str  # Empty where the event records none.
    after: str


@dataclass(frozen=True)
class Names:
    """Today's names, by id."""

    affiliates: Mapping[int, str]
    cases: Mapping[int, str]

    def name_affiliate(self, pk: int | str) -> str:
        return self.affiliates.get(int(pk), f"a removed affiliate (record {pk})")

    def name_case(self, pk: int | str) -> str:
        number = self.cases.get(int(pk))
        return f"Case {number}" if number else f"A removed case (record {pk})"


def list_changes(
    before: Mapping[str, Any], after: Mapping[str, Any], names: Names, only_case: int | None = None
) -> Iterator[Change]:
    """With `only_case`, the positions of other families are left out."""
    if run := after.get("optimization"):
        yield from _describe_run(run, names)
    plain = [{k: v for k, v in side.items() if k not in _LEFT_OUT} for side in (before, after)]
    if overfill := plain[1].pop("overfill", None):
        yield from _describe_overfill(overfill, names)
    if expires := plain[1].pop("expires", None):
        moment = timezone.localtime(datetime.fromisoformat(expires))
        yield Change("Expires", "", date_format(moment, "j M Y, H:i"))
    if erased := plain[1].pop("erased", None):
        yield Change("Details erased from events", "", ", ".join(sorted(erased, key=int)))
    for pk, placed in _select(after.get("placements", {}), only_case):
        place = _describe_position(placed, names)
        score = "" if placed["score"] is None else f", {placed['score']:.2f} expected to find work"
        yield Change(names.name_case(pk), "", place + score)
    for pk, position in _select(after.get("board", {}), only_case):
        was = before.get("board", {}).get(pk)
        now = _describe_position(position, names) if position else "off the board"
        yield Change(names.name_case(pk), _describe_position(was, names) if was else "", now)
    yield from compare(plain[0], plain[1], names)


def compare(before: Any, after: Any, names: Names, path: tuple[str, ...] = ()) -> Iterator[Change]:
    """Any two JSON values. Nested ones become a row for each value that differs."""
    sides = before, after
    if any(isinstance(side, dict) for side in sides) and all(
        isinstance(side, dict) or side is None or side is NOT_RECORDED for side in sides
    ):
        old, new = (side if isinstance(side, dict) else {} for side in sides)
        for key in {**new, **old}:
            values = old.get(key, NOT_RECORDED), new.get(key, NOT_RECORDED)
            yield from compare(*values, names, (*path, key))
    elif before != after:
        what = ": ".join(filter(None, map(_label, path))) or "value"
        key = path[-1] if path else ""
        yield Change(
            what[0].upper() + what[1:], _show(before, key, names), _show(after, key, names)
        )


def _select(by_case: Mapping[str, Any], only: int | None) -> list[tuple[str, Any]]:
    # PostgreSQL does not keep the order of keys.
    keys = sorted(by_case, key=int) if only is None else by_case.keys() & {str(only)}
    return [(key, by_case[key]) for key in keys]


def _describe_position(position: Mapping[str, Any], names: Names) -> str:
    pk = position["affiliate_id"]
    marks = [mark for mark in ("moved_by_hand", "locked") if position.get(mark)]
    return ", ".join([names.name_affiliate(pk) if pk else "not placed", *map(_label, marks)])


def _describe_run(run: Mapping[str, Any], names: Names) -> Iterator[Change]:
    if "expected_employed" in run:
        was = "" if run["first"] else f"{run['expected_before']:.2f}"
        yield Change("Expected to find work", was, f"{run['expected_employed']:.2f}")
    yield Change("Result", "", _SEARCH_RESULTS.get(run["status"], run["status"]))
    if ahead := run.get("look_ahead"):
        yield Change("Looking ahead: people still to come", "", f"{ahead['people_to_come']:,}")
        for pk in sorted(ahead["prices"], key=names.name_affiliate):
            prices = (f"{name_service(s)} {p:.3f}" for s, p in sorted(ahead["prices"][pk].items()))
            yield Change(f"Price of a place at {names.name_affiliate(pk)}", "", ", ".join(prices))


def _describe_overfill(overfill: Mapping[str, Any], names: Names) -> Iterator[Change]:
    limits = {"round": "this round’s room", "year": "the year’s limit"}
    for pk, services in overfill.items():
        for service, over in services.items():
            yield Change(
                f"Over capacity at {names.name_affiliate(pk)}: {name_service(service)}",
                "",
                ", ".join(
                    f"{over[key]} over {limit}" for key, limit in limits.items() if over[key]
                ),
            )


def _label(key: str) -> str:
    if key in _LABELS:
        return _LABELS[key]
    # Other keys are already words, and may hold a case number with an underscore.
    return key.removesuffix("_id").replace("_", " ") if key.isidentifier() else key


def _show(value: Any, key: str, names: Names) -> str:
    if value is NOT_RECORDED:
        return ""
    if value is None or value in ("", [], {}):
        return "none"
    if isinstance(value, list):
        return ", ".join(_show(item, key, names) for item in value)
    if isinstance(value, dict):
        return "; ".join(f"{_label(k)}: {_show(item, k, names)}" for k, item in value.items())
    if isinstance(value, str):
        if key == "features":
            return _label(value)
        words = _RULES if key in _LISTS_OF_RULES else _CHOICES.get(key, {})
        return words.get(value, value)
    return _show_number(value, key, names)


def _show_number(value: float, key: str, names: Names) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if key in ("expected_change", "expected_employed", "expected_before"):
        return f"{value:+.2f}" if key == "expected_change" else f"{value:.2f}"
    if isinstance(value, float):
        return f"{value:.10g}"
    if key.removesuffix("_id").endswith("affiliate") or key in ("tie", "tie_id"):
        return names.name_affiliate(value)
    return names.name_case(value) if key.endswith("case_id") else str(value)
