"""A made-up agency whose staff take real actions at random."""

import random
from collections import Counter
from datetime import timedelta
from itertools import count

from accounts.writes import Refused
from placement.actions import case_year, links, locks, rounds, ruling_out
from placement.actions.erasure import erase_case
from placement.actions.undo import undo_change
from placement.models import Assignment, Case, Round
from placement.queries.activity import UNDOABLE, list_round_events
from tests.factories import ALLOCATED_ON, make_affiliate
from tests.placement.review import steps


class NothingToPick(Exception):
    pass


class Staff:
    WEIGHTS = {
        "start_round": 1,
        "import_cases": 3,
        "optimize": 3,
        "move": 8,
        "lock": 3,
        "unlock": 2,
        "undo": 4,
        "link": 2,
        "rule_out": 2,
        "remove": 1,
        "cancel": 2,
        "reinstate": 2,
        "transfer": 3,
        "erase": 1,
        "submit": 3,
        "send_back": 1,
        "approve": 5,
        "reopen": 1,
    }

    def __init__(self, actor, seed):
        self.actor, self.random, self.serial = actor, random.Random(seed), count(1)
        self.affiliates = [make_affiliate(name, people=12) for name in ("Ash", "Birch", "Cedar")]

    def work(self, least):
        """Yields after each deed that went through, until every kind has and `least` in all."""
        done = Counter()
        for _ in range(20 * least):
            weights = [weight * (1 if done[deed] else 4) for deed, weight in self.WEIGHTS.items()]
            (deed,) = self.random.choices(list(self.WEIGHTS), weights)
            try:
                getattr(self, deed)()
            except (Refused, NothingToPick):
                continue
            done[deed] += 1
            yield
            if done.total() >= least and done.keys() == self.WEIGHTS.keys():
                return
        raise AssertionError(f"Never went through: {self.WEIGHTS.keys() - done.keys()}")

    def _pick(self, records):
        if not (records := list(records)):
            raise NothingToPick
        return self.random.choice(records)

    def _round(self, status="draft"):
        return self._pick(Round.objects.filter(status=status))

    def _tile(self, **filters):
        return self._pick(Assignment.objects.filter(undecided=True, **filters))

    def _case(self, *statuses):
        return self._pick(Case.objects.filter(status__in=statuses))

    def start_round(self):
        day = ALLOCATED_ON + timedelta(days=next(self.serial))
        rounds.create_round(actor=self.actor, name=f"Round of {day}", allocated_on=day)

    def import_cases(self):
        round_, numbers = self._round(), [f"C-{next(self.serial)}" for _ in range(3)]
        cases = [f"{number},{self.random.randrange(4)},2,0" for number in numbers]
        steps.upload(self.actor, round_, "cases", "case,children,adults,seniors", *cases)
        scores = [
            ",".join([number, *(f"{self.random.random():.2f}" for _ in self.affiliates)])
            for number in numbers
        ]
        steps.upload(self.actor, round_, "scores", "case,Ash,Birch,Cedar", *scores)

    def optimize(self):
        steps.optimize(self.actor, self._round())

    def move(self):
        target = self._pick([*self.affiliates, None])
        steps.move(self.actor, self._tile().case.number, target, "Agreed")

    def lock(self):
        steps.lock(self.actor, self._tile(affiliate__isnull=False).case.number)

    def unlock(self):
        tile = self._tile(locked=True)
        locks.unlock_case(actor=self.actor, assignment_id=tile.pk, seen_version=tile.version)

    def undo(self):
        round_ = self._round()
        event = self._pick(list_round_events(round_).filter(kind__in=UNDOABLE)[:2])
        undo_change(actor=self.actor, round_id=round_.pk, event_number=event.number)

    def link(self):
        other = self._pick(Case.objects.all()).number
        links.link_cases(actor=self.actor, assignment_id=self._tile().pk, other_number=other)

    def rule_out(self):
        tile = self._tile(affiliate__isnull=False)
        ruling_out.rule_out(
            actor=self.actor, assignment_id=tile.pk, affiliate_id=tile.affiliate_id, reason="Unsafe"
        )

    def remove(self):
        tiles = Assignment.objects.filter(undecided=True, carried_over=False)
        tile = self._pick(tiles.order_by("-pk")[:3])  # Older ones have mostly been approved.
        rounds.remove_case(actor=self.actor, assignment_id=tile.pk, reason="A mistake")

    def cancel(self):
        case = self._case("waiting", "placed")
        steps.change_standing(case_year.cancel_case, self.actor, case, reason="Not coming")

    def reinstate(self):
        case = self._case("cancelled")
        steps.change_standing(case_year.reinstate_case, self.actor, case, reason="Coming after all")

    def transfer(self):
        case = self._case("placed")
        target = self._pick(each for each in self.affiliates if each != case.affiliate)
        details = {"affiliate_id": target.pk, "reason": "Work"}
        steps.change_standing(case_year.transfer_case, self.actor, case, **details)

    def erase(self):
        erase_case(actor=self.actor, case_id=self._pick(Case.objects.all()).pk, reason="Asked")

    def submit(self):
        steps.submit(
            self.actor, self._tile(affiliate__isnull=False).round, acknowledge_overfill=True
        )

    def send_back(self):
        steps.send_back(self.actor, self._round("submitted"))

    def approve(self):
        steps.approve(self.actor, self._round("submitted"))

    def reopen(self):
        steps.reopen(self.actor, self._round("approved"))
