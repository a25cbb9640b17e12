"""Whether members had work 90 days after arriving."""

from django.utils import timezone

from accounts.audit import Event
from accounts.models import AuditEvent, User
from accounts.roles import Permission
from placement.actions.imports.plan import Plan, show
from placement.engine.problem import ADULT_AGE, SENIOR_AGE
from placement.files.outcomes import read_outcomes
from placement.files.records import OutcomeRecord
from placement.models import Affiliate, Case, Member
from placement.queries.batches import filter_in_batches, select_in_batches
from placement.queries.outcomes import find_due_date


class OutcomesPlan(Plan[OutcomeRecord]):
    permission = Permission.EDIT_CASE
    nouns = ("outcome", "outcomes")
    read = staticmethod(read_outcomes)

    def compare(self) -> None:
        numbers = {record.case for record in self.records}
        cases = {c.number: c for c in select_in_batches(Case.objects.all(), "number", numbers)}
        ids = [case.pk for case in cases.values()]
        rows = select_in_batches(Member.objects.all(), "case", ids)
        members = {(member.case_id, member.sequence): member for member in rows}
        self.recorded: list[tuple[Case, Member]] = []
        for record in self.records:
            case = cases.get(record.case)
            if case is None:
                self.refuse(record.row, f"Annie has no case {record.case}.", "case")
            else:
                self._compare_one(record, case, members.get((case.pk, record.sequence)))

    def describe(self, record: OutcomeRecord) -> dict[str, object]:
        employed = "not known" if record.employed is None else record.employed
        return {"Case": record.case, "Member": record.sequence, "Working at 90 days": employed}

    def store(self, actor: User) -> AuditEvent:
        for employed in (True, False):
            ids = (member.pk for _, member in self.recorded if member.employed is employed)
            for batch in filter_in_batches(Member.objects.all(), "pk", ids):
                batch.update(employed=employed)
        cases = [case for case, _ in self.recorded]
        about = [*cases, *(Affiliate(pk=pk) for pk in {case.affiliate_id for case in cases})]
        return self.record(actor, Event.OUTCOMES_IMPORTED, "90-day outcomes", about)

    def _compare_one(self, record: OutcomeRecord, case: Case, member: Member | None) -> None:
        who = f"member {record.sequence} of case {case}"
        if record.employed is None or (member and member.employed == record.employed):
            self.unchanged += 1
        elif member is None:
            self.refuse(record.row, f"Annie has no {who}.", "sequence")
        elif not ADULT_AGE <= member.age < SENIOR_AGE:
            self.warn(record.row, f"Left out: {who} is not of working age.", "sequence")
        elif (due := find_due_date(case)) is None:
            message = f"Case {case} is not recorded as arrived. Record its arrival first."
            self.refuse(record.row, message, "case")
        elif due > timezone.localdate():
            message = f"Case {case} will not have been here for 90 days until {show(due)}."
            self.refuse(record.row, message, "case")
        else:
            if member.employed is None:
                self.added.append(who)
            else:
                self.changed += 1
            label = f"Member {member.sequence}, working at 90 days"
            self.note(case, label, member.employed, record.employed, personal=True)
            member.employed = record.employed
            self.recorded.append((case, member))
