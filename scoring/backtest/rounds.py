"""Placing the year as it really comes: in rounds that know nothing of later ones."""

from dataclasses import dataclass, replace
from typing import Any

from placement.engine.lookahead.simulation import Policy, Simulation, simulate
from placement.engine.problem import Priority
from scoring.backtest.scenarios import USUAL
from scoring.backtest.study import Study

WEEKS = 52


@dataclass(frozen=True)
class Schedule:
    rounds: int
    look_ahead: bool
    spread_evenly: bool = False

    @property
    def steps(self) -> int:
        """Its rough cost, in searches of a whole year."""
        return 1 + self.rounds // WEEKS * self.look_ahead


AT_ONCE = Schedule(1, look_ahead=False)
WEEKLY = Schedule(WEEKS, look_ahead=True)  # What Annie does unless told otherwise.
SCHEDULES = (
    *(Schedule(rounds, ahead) for rounds in (1, 4, 12, WEEKS) for ahead in (False, True)),
    Schedule(WEEKS, look_ahead=True, spread_evenly=True),
)


def simulate_schedules(study: Study) -> dict[Schedule, Simulation]:
    done: dict[Schedule, Simulation] = {}
    for schedule in SCHEDULES:
        how = "looking ahead" if schedule.look_ahead else "without looking ahead"
        study.begin(f"Placing the year in rounds: {schedule.rounds}, {how}", schedule.steps)
        # A single round has nothing to look ahead to.
        is_done = schedule.rounds == 1 and AT_ONCE in done
        done[schedule] = done[AT_ONCE] if is_done else _simulate(study, schedule)
    return done


def _simulate(study: Study, schedule: Schedule) -> Simulation:
    problem, evidence = USUAL.pose(study.year), study.year.evidence
    return simulate(
        replace(problem, rules=replace(problem.rules, priority=Priority.PEOPLE)),
        study.options,
        rounds=schedule.rounds,
        policy=Policy.LOOKAHEAD if schedule.look_ahead else Policy.MYOPIC,
        seed=study.seed,
        past_cases=evidence.past_cases if evidence else (),
        spread_evenly=schedule.spread_evenly,
        should_stop=study.should_stop,
    )


def describe_schedules(
    study: Study, simulations: dict[Schedule, Simulation], hindsight: float
) -> list[dict[str, Any]]:
    return [
        vars(schedule)
        | study.judge.judge(simulation.placement)
        | {
            "share_of_hindsight": simulation.review.expected_employed / hindsight
            if hindsight
            else None,
            "unevenness": simulation.unevenness if schedule.rounds > 1 else None,
            "status": simulation.status.value,
        }
        for schedule, simulation in simulations.items()
    ]
