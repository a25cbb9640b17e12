"""Optimize one priority after another, each within what the earlier ones reached."""

import math
from collections.abc import Callable
from dataclasses import replace

from placement.engine.filling import fill, spread_unscored
from placement.engine.model import Model
from placement.engine.problem import PEOPLE, Priority
from placement.engine.solution import SolveError
from placement.engine.solvers.gap import EXACT, TOLERANCE, Gap
from placement.engine.solvers.program import Answer, Floats, Request
from placement.engine.solvers.relaxation import Relaxation, hold, price_columns
from placement.engine.solvers.runner import Runner
from placement.engine.solvers.search import maximize
from placement.engine.units import Choices

Progress = Callable[[int, str], None]

# Proving that no equally good placement moves fewer cases can be as hard as the whole problem.
_NODES_FOR_STAYING = 500


class Infeasible(Exception):
    """No placement meets the hard minimums."""


class Optimizer:
    def __init__(self, model: Model, runner: Runner, gap: Gap, report: Progress) -> None:
        self._model, self._units, self._runner = model, model.units, runner
        self._gap, self._report = gap, report
        self._program = model.program
        self._relaxation: Relaxation | None = None
        self._counts: list[Floats] = []  # The objectives that rank above the score.
        self._people = model.weigh(lambda unit: unit.needs[PEOPLE])
        self._people_first = model.units.problem.rules.priority is Priority.PEOPLE
        self.scores = model.weigh_pairs(model.units.values)
        self.bound = math.inf  # On the scores of the free cases.
        self.was_cut_short = False

        # Placements to start from. Of equals, the first is taken.
        self._known = [self._fill([None] * len(self._units.free))]
        self._board: Floats | None = None
        current = self._units.read_current()
        if current and any(current) and self._program.admits(board := self._fill(current)):
            self._board = board
            self._known.insert(0, board)

    def optimize(self) -> Choices:
        self._place_by_need()
        return self._place_by_score()

    def choose_who(self) -> Choices:
        """A placement of everyone whom `optimize` would place, found with the least work."""
        self._place_by_need()
        start = self._find_start(self._people)
        if start is None or None in (choices := self._model.decode(start)):
            return self._place_by_score()
        return choices if self._people_first else self._place_by_score()

    def rearrange(self, choices: Choices) -> Choices:
        """Optimize where units go, and leave out none that these choices place."""
        start, breach = self._model.encode(choices), self._model.weigh_breach()
        self._counts = [weights for _, _, weights in self._list_goals()]
        if breach.any():
            self._program = self._program.require(breach, float(breach @ start))
        self._report(70, "Looking ahead to the rest of the year")
        while True:
            best = self._keep_placed(start)
            start = self._model.encode(choices := self._finish(best))
            # Keeping families where they are can make room for one more, at a loss.
            is_proved = self._gap.allows(float(self.scores @ start), self.bound)
            if (
                is_proved
                or self._people @ start <= self._people @ best
                or not self._program.admits(start)
            ):
                return choices

    def _place_by_score(self) -> Choices:
        self._report(40, "Finding where families are most likely to find work")
        shortfall = self._model.weigh_shortfall()
        best = self._steer(shortfall) if shortfall.any() else self._maximize_score()
        return self._finish(best)

    def _finish(self, best: Floats) -> Choices:
        if self._units.problem.current:
            self._report(85, "Keeping families where they are")
            best = self._respect_board(best)
        choices = fill(self._units, self._model.decode(best))
        # Spreading can make room for one more case, which can call for more spreading.
        while (spread := spread_unscored(self._units, choices)) != choices:
            choices = fill(self._units, spread)
        return choices

    def _list_goals(self) -> list[tuple[int, str, Floats]]:
        weigh = self._model.weigh
        goals = [(10, "Making up the average family size", self._model.weigh_breach())]
        if self._people_first:
            urgent = weigh(lambda unit: sum(case.urgent for case in unit.cases))
            carried = weigh(lambda unit: sum(case.carried_over for case in unit.cases))
            goals += [
                (15, "Placing urgent families", urgent),
                (20, "Placing families who have waited", carried),
                (25, "Placing as many people as possible", self._people),
            ]
        return goals

    def _place_by_need(self) -> None:
        for percent, phrase, weights in self._list_goals():
            if weights.any():
                self._report(percent, phrase)
                self._maximize_count(weights)

    def _steer(self, shortfall: Floats) -> Floats:
        """Who is placed is settled without the targets. These only decide where they go."""
        start = self._find_start(self._people)
        if start is None or not self._people_first or None in self._model.decode(start):
            best = self._maximize_staying(self._maximize_score(share=0.4))
            start = self._fill(self._model.decode(best))
        self._report(60, "Steering toward the year's targets")
        return self._keep_placed(start, shortfall)

    def _keep_placed(self, start: Floats, shortfall: Floats | None = None) -> Floats:
        people, unsteered = self._people, self._program
        self._counts.append(people)
        while True:
            self._known.append(start)
            self._program = unsteered.forbid(self._model.find_omissions(start))
            if shortfall is not None:
                self._maximize_count(shortfall)
            best = self._maximize_score()
            start = self._fill(self._model.decode(best))
            # Steering can make room for one more family, which then has to be steered too.
            if people @ start == people @ best:
                self._program = self._program.forbid(self._model.find_omissions(best))
                return best

    def _maximize_count(self, weights: Floats) -> None:
        """Exactly, and in half the time at most, so that some is left for the score."""
        start = self._find_start(weights)
        seconds = self._runner.clock.remaining / (1 if start is None else 2)
        request = Request(
            program=self._program, weights=weights, start=start, seconds=seconds, is_count=True
        )
        answer, relaxation = maximize(self._runner, request)
        reached = float(weights @ self._accept(answer))
        self._program = hold(self._program, weights, reached, relaxation)
        self._counts.append(weights)

    def _maximize_score(self, share: float = 1) -> Floats:
        request = Request(
            program=self._program,
            weights=self.scores,
            start=self._find_start(self.scores),
            gap=self._gap,
            seconds=self._runner.clock.remaining * share,
        )
        answer, self._relaxation = maximize(self._runner, request)
        self.bound = answer.bound
        if not answer.finished and self._relaxation.prices.any():
            # Cut short, the search may have nothing better than following the prices.
            table = self._model.tabulate(self._relaxation.losses)
            self._known.append(self._fill(fill(self._units, [None] * len(table), table)))
            self._known += [] if answer.values is None else [answer.values]
            answer = replace(answer, values=self._find_start(self.scores))
        return self._accept(answer)

    def _respect_board(self, best: Floats) -> Floats:
        board, settled = self._board, self._units.settled_value
        filled = self._fill(self._model.decode(best))
        if board is None or any(count @ board < count @ filled for count in self._counts):
            return self._maximize_staying(best)
        total = settled + float(self.scores @ board)
        if not self._gap.allows(total, settled + float(self.scores @ filled)):
            return self._maximize_staying(best)
        if self.was_cut_short or self._gap.allows(total, settled + self.bound):
            return board
        # Nothing found beats the board by more than the gap, but the bound says something might.
        to_beat = self._gap.reach(total) - settled
        answer = self._search_above(to_beat, self.scores, gap=self._gap)
        if answer.values is not None:
            return self._maximize_staying(self._accept(answer))
        if answer.finished:
            self.bound = to_beat
        self.was_cut_short |= not answer.finished
        return board

    def _maximize_staying(self, best: Floats) -> Floats:
        staying = self._model.weigh_staying()
        if staying @ best >= price_columns(self._program, staying).bound:
            return best
        # A little is given away, or rounding could shut out the very placement that set the level.
        level = float(self.scores @ best) - TOLERANCE / 10
        values = self._search_above(level, staying, start=best, nodes=_NODES_FOR_STAYING).values
        return values if values is not None and staying @ values > staying @ best else best

    def _search_above(
        self,
        score: float,
        weights: Floats,
        *,
        gap: Gap = EXACT,
        start: Floats | None = None,
        nodes: int | None = None,
    ) -> Answer:
        # Scaled, so that the solvers' tolerance on this row is too small to matter.
        program = self._program.require(1000 * self.scores, 1000 * score)
        if self._relaxation:
            program = program.forbid(~self._relaxation.find_columns(score))
        seconds = self._runner.clock.remaining
        request = Request(
            program=program, weights=weights, gap=gap, start=start, nodes=nodes, seconds=seconds
        )
        return self._runner.run(request)

    def _accept(self, answer: Answer) -> Floats:
        if answer.values is None:
            if answer.finished:
                raise Infeasible
            raise SolveError(
                "The time ran out before any placement was found that meets every minimum. "
                "Allow more time, or lower the minimums."
            )
        self.was_cut_short |= not answer.finished
        # Encoded afresh, since a solver may leave slack in a column that costs it nothing.
        self._known.append(self._model.encode(self._model.decode(answer.values)))
        return self._known[-1]

    def _find_start(self, weights: Floats) -> Floats | None:
        admitted = (values for values in self._known if self._program.admits(values))
        return max(admitted, key=lambda values: float(weights @ values), default=None)

    def _fill(self, choices: Choices) -> Floats:
        return self._model.encode(fill(self._units, choices))
