"""A small agency with a record of every kind, whose families' details have spread far."""

import csv
import io
import re
from dataclasses import dataclass, field
from datetime import date

from accounts.actions.tokens import create_token
from accounts.audit import latest_number
from accounts.models import User
from placement.actions import case_year, ruling_out
from placement.actions.imports.uploads import receive_upload
from placement.actions.notes import add_note
from placement.actions.round_capacity import adjust_capacity
from placement.actions.rounds import create_round, delete_round, remove_case
from placement.files.reading import Source
from placement.models import (
    AffiliateAlias,
    Assignment,
    Case,
    Job,
    LanguageSynonym,
    Offer,
    Service,
    Support,
)
from placement.queries.round_state import load_round
from tests.factories import ALLOCATED_ON, make_affiliate, make_user
from tests.placement.review import steps
from tests.scoring.backtests.years import store_small_backtest
from tests.scoring.history import NAMES, PLACES, use_model

ROLES = ("viewer", "officer", "supervisor", "administrator")
BORN = date(1987, 3, 19)
# What only officers and supervisors may see. No other text of the site contains any of these.
PRIVATE = {
    "name": "Zawadi",
    "condition": "epilepsy",
    "further detail": "Kakuma",
    "note": "her brother",
    "reason to rule out": "a death threat",
    "reason to move": "near her clinic",
    "reason to transfer": "fled again",
    "reason to cancel": "was detained",
    "reason for room": "Zawadi is pregnant",
    "note on submitting": "in hiding",
    "comment on returning": "was tortured",
    "reason to reopen": "has converted",
    "file name": "Mbeki",
}
MEDICAL_SUPPORT = "dialysis"  # Administrators know it as a word, but not who needs it.


def find_private(text):
    found = {what for what, value in PRIVATE.items() if value.lower() in text.lower()}
    born = re.search(r"1987-03-19|19 Mar\w* 1987|March 19, 1987|date\(1987, 3, 19", text)
    return found | ({"birth date"} if born else set())


@dataclass
class Agency:
    """`mark` goes before every text that a person would have typed."""

    mark: str = ""
    staff: dict[str, User] = field(default_factory=dict)
    tokens: dict[str, str] = field(default_factory=dict)
    arguments: dict[str, object] = field(default_factory=dict)  # For addresses, by parameter.
    variations: list[dict[str, object]] = field(default_factory=list)

    def __post_init__(self):
        self._add_staff()
        self._add_affiliates()
        model = use_model(self.supervisor)
        approved = self._decide_a_round()
        self._make_mistakes()
        submitted = self._start_round("Week 2", "B")
        steps.submit(self.officer, submitted, acknowledge_overfill=True)
        draft = self._start_round("Week 3", "C")
        name = f"{self.say('file name')}.csv"
        source = Source(name, "\n".join(self._write_cases("D")).encode())
        upload = receive_upload(actor=self.officer, kind="cases", source=source, round_=draft)
        self.arguments = self._locate(draft, "C1") | {
            "affiliate_id": self.ash.pk,
            "service_id": Service.objects.get(key="people").pk,
            "user_id": self.staff["no role"].pk,
            "job_id": Job.objects.last().pk,
            "upload_id": upload.pk,
            "model_id": model.pk,
            "backtest_id": store_small_backtest(self.supervisor, self.ash, self.beech).pk,
            "number": latest_number(),
            "file_format": "csv",
        }
        tiles = [(draft, "C2"), (submitted, "B1"), (approved, "A1"), (approved, "A2")]
        self.variations = [{"file_format": "xlsx"}, *(self._locate(*tile) for tile in tiles)]

    def say(self, what):
        return self.mark + PRIVATE[what]

    def number(self, short):
        return f"{self.mark}FAM-{short}"

    def _add_staff(self):
        for role in (*ROLES, "no role"):
            user = self.staff[role] = make_user(role.replace(" ", "-"), *{role} & {*ROLES})
            user.full_name = self.mark + user.full_name
            user.save()
            self.tokens[role] = create_token(actor=user, name=f"{self.mark}Report", days=1)
        self.officer, self.supervisor = self.staff["officer"], self.staff["supervisor"]

    def _add_affiliates(self):
        self.ash, self.beech, self.cedar = (
            make_affiliate(self.mark + name, pk=int(pk))
            for name, pk in zip(NAMES[:3], PLACES[:3], strict=True)
        )
        AffiliateAlias.objects.create(name=f"{self.mark}Ashton", affiliate=self.ash)
        LanguageSynonym.objects.create(name=f"{self.mark}Farsi", language=f"{self.mark}Persian")
        Service.objects.create(name=f"{self.mark}school seats")
        # Nobody offers it, so that it is the stated reason why a family is unplaced.
        support = Support.objects.create(name=self.mark + MEDICAL_SUPPORT)
        for affiliate in (self.ash, self.beech, self.cedar):
            Offer.objects.create(affiliate=affiliate, support=support, offered=False)
        offered = Support.objects.create(name=f"{support} nurse")
        Offer.objects.create(affiliate=self.ash, support=offered)

    def _write_cases(self, letter, count=2):
        header = ["case", "name", "relationship", "sex", "birth date", "medical condition"]
        header += ["treatment urgency", "urgent", f"needs {self.mark}{MEDICAL_SUPPORT}"]
        details = [BORN, self.say("condition"), self.say("further detail"), "yes", "yes"]
        rows = [
            [self.number(f"{letter}{serial + 1}"), self.say("name"), "PA", "F", *details]
            for serial in range(count)
        ]
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([header, *rows])
        return text.getvalue().splitlines()

    def _create_round(self, name, letter):
        round_ = create_round(actor=self.officer, name=self.mark + name, allocated_on=ALLOCATED_ON)
        steps.upload(self.officer, round_, "cases", *self._write_cases(letter))
        return round_

    def _start_round(self, name, letter):
        """Its first family is moved against its medical need. Its second stays unplaced."""
        round_, actor = self._create_round(name, letter), self.officer
        steps.optimize(actor, round_)
        tile = {"actor": actor, "assignment_id": self._find_tile(round_, f"{letter}1").pk}
        add_note(**tile, text=self.say("note"))
        reason = self.say("reason to rule out")
        ruling_out.rule_out(**tile, affiliate_id=self.cedar.pk, reason=reason)
        steps.move(actor, self.number(f"{letter}1"), self.ash, self.say("reason to move"))
        adjust_capacity(
            actor=actor,
            round_id=round_.pk,
            affiliate=self.ash,
            service=Service.objects.get(key="people"),
            limit=30,
            seen_room=load_round(round_).review.loads[self.ash.name]["people"].room,
            reason=self.say("reason for room"),
        )
        steps.submit(actor, round_, note=self.say("note on submitting"))
        steps.send_back(self.supervisor, round_, self.say("comment on returning"))
        return round_

    def _decide_a_round(self):
        round_ = self._start_round("Week 1", "A")
        steps.decide(self.supervisor, round_)
        steps.reopen(self.supervisor, round_, self.say("reason to reopen"))
        steps.decide(self.supervisor, round_)
        transfer = {"affiliate_id": self.beech.pk, "reason": self.say("reason to transfer")}
        self._change_standing(case_year.transfer_case, "A1", **transfer)
        self._change_standing(case_year.record_arrival, "A1", arrived_on=ALLOCATED_ON)
        self._change_standing(case_year.cancel_case, "A2", reason=self.say("reason to cancel"))
        return round_

    def _make_mistakes(self):
        """Families that are gone have no page left from which to erase them."""
        round_, reason = self._create_round("A mistake", "X"), f"{self.mark}Entered twice"
        tile = self._find_tile(round_, "X1")
        add_note(actor=self.officer, assignment_id=tile.pk, text=self.say("note"))
        remove_case(actor=self.officer, assignment_id=tile.pk, reason=reason)
        delete_round(actor=self.officer, round_id=round_.pk, reason=reason)

    def _change_standing(self, change, number, **details):
        case = Case.objects.get(number=self.number(number))
        steps.change_standing(change, self.officer, case, **details)

    def _find_tile(self, round_, number):
        return Assignment.objects.get(round=round_, case__number=self.number(number))

    def _locate(self, round_, number):
        tile = self._find_tile(round_, number)
        return {"round_id": round_.pk, "assignment_id": tile.pk, "case_id": tile.case_id}
