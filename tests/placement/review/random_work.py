"""A made-up agency whose staff take real actions at random."""

import random
from datetime import timedelta
from itertools import count

from placement.actions import case_year, links, locks, rounds, ruling_out
from placement.actions.erasure import erase_case
from placement.actions.undo import undo_change
from placement.models import Assignment, Case, Round
from placement.queries.activity import UNDOABLE, list_round_events
from placement.queries.case_details import stamp_standing
from tests.factories import ALLOCATED_ON, make_affiliate
from tests.placement.review import steps


class Staff:
    """Each deed may be refused, or raise IndexError when there is nothing to do it to."""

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
        "transfer": 2,
        "erase": 1,
        "submit": 2,
        "send_back": 1,
        "approve": 5,
        "reopen": 2,
    }

    def __init__(self, actor, seed):
        self.actor, self.random, self.serial = actor, random.Random(seed), count(1)
        self.affiliates = [make_affiliate(name, people=12) for name in ("Ash", "Birch", "Cedar")]

    def choose_deeds(self, how_many):
        chosen = self.random.choices(list(self.WEIGHTS), self.WEIGHTS.values(), k=how_many)
        return ["start_round", "import_cases", "start_round", *chosen]

    def _pick(self, records):
        return self.random.choice(list(records))

    def _round(self, status="draft"):
        return self._pick(Round.objects.filter(status=status))

    def _tile(self, **filters):
        return self._pick(Assignment.objects.filter(undecided=True, **filters))

    def _case(self, *statuses):
        case = self._pick(Case.objects.filter(status__in=statuses))
        return {"actor": self.actor, "case_id": case.pk, "seen": stamp_standing(case)}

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
        rounds.remove_case(actor=self.actor, assignment_id=self._tile().pk, reason="A mistake")

    def cancel(self):
        case_year.cancel_case(**self._case("waiting", "placed"), reason="Not coming")

    def reinstate(self):
        case_year.reinstate_case(**self._case("cancelled"), reason="Coming after all")

    def transfer(self):
        case_year.transfer_case(**self._case("placed"), affiliate_id=self._pick(self.affiliates).pk)

    def erase(self):
        erase_case(actor=self.actor, case_id=self._pick(Case.objects.all()).pk, reason="Asked")

    def submit(self):
        steps.submit(self.actor, self._round(), acknowledge_overfill=True)

    def send_back(self):
        steps.send_back(self.actor, self._round("submitted"))

    def approve(self):
        steps.approve(self.actor, self._round("submitted"))

    def reopen(self):
        steps.reopen(self.actor, self._round("approved"))
