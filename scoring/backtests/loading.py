"""One fiscal year of the database, ready to be placed again."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from django.db.models import Q, QuerySet

from placement.engine.problem import Problem
from placement.fiscal import first_day_of
from placement.models import Affiliate, Case
from placement.queries.engine_affiliates import describe_with_limits
from scoring.backtest.modelling import Records, score_year
from scoring.backtest.year import CannotTest, Year, list_sexes, select_year
from scoring.backtests.past_cases import describe_past_cases
from scoring.backtests.queries import MIN_FREE_FAMILIES, list_placed
from scoring.learning.people import Person, describe_family
from scoring.learning.periods import CannotTrain
from scoring.learning.progress import Progress
from scoring.learning.training import Options
from scoring.queries import describe_cases, load_economy, load_history


def load_records(fiscal_year: int, names: Mapping[int, str]) -> Records:
    """`names` has every affiliate's, by id."""
    placed, earlier = list_placed(fiscal_year), list_placed(fiscal_year - 1).filter(tie=None)
    open_then = Affiliate.objects.filter(Q(active=True) | Q(pk__in=placed.values("affiliate")))
    people = [*_describe_people(placed), *_describe_people(earlier)]

    def name(person: Person) -> Person:
        return replace(person, affiliate=names[int(person.affiliate)])

    return Records(
        problem=Problem(
            cases=tuple(describe_past_cases(placed, names)),
            affiliates=describe_with_limits(list(open_then), defaultdict(dict)),
        ),
        placed_at=dict(placed.values_list("number", "affiliate__name")),
        first_day=first_day_of(fiscal_year),
        people=[*map(name, people)],
        history=[*map(name, load_history())],
        past_cases=describe_past_cases(earlier, names),
    )


def prepare_year(records: Records, method: str, options: Options, progress: Progress) -> Year:
    """With a model of the earlier years or, where none can be had, with the rounds' score files."""
    has_files = any(case.scores for case in records.problem.cases)
    try:
        year = score_year(records, method, options, progress)
    except (CannotTrain, CannotTest) as lack:
        if not has_files:
            raise CannotTest(
                f"The year’s families cannot be scored from what was known before it. {lack} "
                "Choose a later year, or import more history."
            ) from lack
        year = select_year(records.problem, records.placed_at)
        year = replace(year, sexes=list_sexes(records.people))
    if (count := len(year.problem.cases)) < MIN_FREE_FAMILIES:
        raise CannotTest(
            f"Only {count} of the year’s free families have a score where they were placed, "
            f"and at least {MIN_FREE_FAMILIES} are needed."
        )
    return year


def _describe_people(cases: QuerySet[Case]) -> list[Person]:
    economy = load_economy()
    # An erased family would be scored as having no medical conditions.
    records = describe_cases(cases.filter(erased_at=None)).values()
    return [p for case in records for p in describe_family(case, case.arrived_on, economy)]
