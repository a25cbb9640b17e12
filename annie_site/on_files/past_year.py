"""The year of a back-test, from files: with their scores, or with a model's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from annie_site.on_files import BadInput
from annie_site.on_files.inputs import Inputs
from placement.engine.problem import Problem, Rules
from placement.files.records import CaseRecord
from scoring.backtest.modelling import RESAMPLES, Records, score_year
from scoring.backtest.year import CannotTest, Year, list_sexes, select_year
from scoring.learning.economy import Economy
from scoring.learning.history_file import read_history
from scoring.learning.people import Person, describe_family
from scoring.learning.periods import CannotTrain
from scoring.learning.progress import Progress
from scoring.learning.training import Options


def read_year(inputs: Inputs) -> Year:
    args = inputs.args
    if bool(args.scores) == bool(args.history):
        raise BadInput("Give either --scores, or --history to learn the scores from.")
    problem = inputs.read_problem(Rules())
    records = inputs.case_records["cases"]
    placed_at = {record.number: record.affiliate for record in records if record.affiliate}
    people = [person for record in records for person in describe_family(record, None, Economy())]
    try:
        if args.history:
            return _learn(inputs, problem, placed_at, people)
        return replace(select_year(problem, placed_at), sexes=list_sexes(people))
    except CannotTest as lack:
        raise BadInput(f"{args.scores or args.cases}: {lack}") from lack
    except CannotTrain as lack:
        raise BadInput(f"{args.history}: {lack}") from lack


def _learn(
    inputs: Inputs, problem: Problem, placed_at: Mapping[str, str], people: Sequence[Person]
) -> Year:
    args = inputs.args
    cases: Sequence[CaseRecord] = inputs.case_records["cases"]
    days = [day for case in cases if (day := case.arrived_on or case.allocated_on)]
    if not (days and people):
        raise BadInput(
            f"{args.cases}: With --history, the cases need their members, and arrival or "
            "allocation dates that tell which outcomes are earlier."
        )
    history = inputs.read("history", partial(read_history, economy=Economy()), inputs.vocabulary)
    records = Records(
        problem=problem,
        placed_at=placed_at,
        first_day=min(days),
        people=people,
        history=history.records,
    )
    options = Options(resamples=RESAMPLES, quick=True, seed=args.seed)
    return score_year(records, args.method, options, Progress())
