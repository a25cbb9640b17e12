"""Earlier arrivals to learn from, later ones to test on, and whether there are enough."""

from collections.abc import Sequence
from datetime import date

from scoring.learning.people import Person

TEST_SHARE = 0.2
MIN_TRAINING_ROWS = 100
MIN_TRAINING_FAMILIES = 25
MIN_EACH_OUTCOME = 10
MIN_TEST_ROWS = 20
_WHO = "working-age people of {} cases with a known outcome"


class CannotTrain(Exception):
    """The message says what the history lacks."""


def split_by_date(
    people: Sequence[Person], test_from: date | None = None
) -> tuple[list[Person], list[Person]]:
    """Without a date, about the latest fifth of the free cases' members is tested on."""
    arrivals: dict[str, date] = {}
    for person in people:
        if person.arrived_on is None:
            raise CannotTrain(f"Family {person.family} has no arrival date.")
        # Should relatives arrive apart, all of them go by the last.
        arrivals[person.family] = max(person.arrived_on, arrivals.get(person.family, date.min))
    if test_from is None:
        days = sorted(arrivals[p.family] for p in people if not p.tied and p.counts)
        test_from = _choose_cut(days)
    return (
        [person for person in people if arrivals[person.family] < test_from],
        [person for person in people if arrivals[person.family] >= test_from],
    )


def check_enough(
    training: Sequence[Person], test: Sequence[Person], kind: str, min_rows: int
) -> None:
    check_training(training, kind, min_rows)
    if len(test) < MIN_TEST_ROWS:
        raise CannotTrain(
            f"There are too few people to test on: the test period has {len(test)} "
            f"{_WHO.format(kind)}, and at least {MIN_TEST_ROWS} are needed."
        )


def check_training(training: Sequence[Person], kind: str, min_rows: int) -> None:
    if len(training) < min_rows:
        raise CannotTrain(
            f"There are too few people to learn from: the training period has {len(training):,} "
            f"{_WHO.format(kind)}, and at least {min_rows} are needed."
        )
    families = len({person.family for person in training})
    if families < MIN_TRAINING_FAMILIES:
        raise CannotTrain(
            f"There are too few families to learn from: the training period has {families}, "
            f"and at least {MIN_TRAINING_FAMILIES} are needed."
        )
    working = sum(bool(person.employed) for person in training)
    if min(working, len(training) - working) < MIN_EACH_OUTCOME:
        raise CannotTrain(
            f"Of the {len(training):,} people in the training period, {working:,} found work. "
            f"A model needs at least {MIN_EACH_OUTCOME} who did and {MIN_EACH_OUTCOME} who did not."
        )


def _choose_cut(days: Sequence[date]) -> date:
    if not days:
        return date.max
    if days[0] == days[-1]:
        raise CannotTrain(
            "Everyone in the history arrived on the same day, so there is no later period to "
            "test on. Check the arrival dates."
        )
    wanted = days[int(len(days) * (1 - TEST_SHARE))]
    return wanted if wanted > days[0] else next(day for day in days if day > wanted)
