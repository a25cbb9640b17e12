"""A made-up agency early in its year. North is better for everyone, and has few places."""

from datetime import date

from placement.models import Case
from tests.factories import FISCAL_YEAR, make_affiliate, make_case, make_round
from tests.placement.board.scene import Scene

MILD, KEEN = (0.5, 0.4, 0.1), (0.9, 0.3, 0.1)


def set_scene():
    affiliates = [make_affiliate(*each) for each in (("North", 70), ("South", 160), ("West", 20))]

    def add(round_, number, scores):
        return make_case(
            round_, number, adults=1, scores=dict(zip(affiliates, scores, strict=True))
        )

    earlier = make_round("Week 1", allocated_on=date(2025, 10, 7))
    for n in range(20):
        add(earlier, f"{n}", KEEN if n % 2 else MILD)
    earlier.assignments.update(undecided=False, affiliate=affiliates[1])
    Case.objects.update(status="placed", affiliate=affiliates[1], fiscal_year=FISCAL_YEAR)

    round_ = make_round(look_ahead=True, expected_people=200)
    add(round_, "101", MILD)
    add(round_, "102", (1.0, 0.2, 0.1))
    return Scene(round_, *affiliates)
