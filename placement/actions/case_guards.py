"""What every change to a family must pass. These are parts of actions, not actions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from accounts.writes import Refused
from placement.actions.positions import load_draft
from placement.engine.solution import Finding, Rule
from placement.models import Case, Round
from placement.queries.case_breaches import find_breaches
from placement.queries.case_details import find_open_assignment, stamp


class BreaksRules(Refused):
    """The change goes ahead when it is sent again with a reason and `accepted=stamp`."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        self.breaches = [finding.message for finding in findings]
        self.stamp = stamp(self.breaches)
        super().__init__(" ".join([*self.breaches, "Give a reason to go ahead."]))


@dataclass
class Overrides:
    """The rules that a change knowingly broke, in the forms that its event keeps."""

    findings: list[Finding] = field(default_factory=list)

    @property
    def lasting(self) -> dict[str, Any]:
        rules = sorted({finding.rule.value for finding in self.findings})
        over = {f.subject: f.amount for f in self.findings if f.rule is Rule.CAPACITY}
        return {key: value for key, value in (("overrode", rules), ("over", over)) if value}

    @property
    def private(self) -> dict[str, Any]:
        """The messages can name a medical support."""
        return {"overrode": [f.message for f in self.findings]} if self.findings else {}


def load_case(case_id: int) -> Case:
    case = Case.objects.filter(pk=case_id).first()
    if case is None:
        raise Refused("This family has been removed.")
    return case


def require_unsubmitted(case: Case) -> None:
    """What a supervisor is asked to approve must stay as it was submitted."""
    if assignment := find_open_assignment(case):
        load_draft(assignment.round_id)


def find_last_round(case: Case) -> Round | None:
    assignment = case.assignments.select_related("round").last()
    return assignment.round if assignment else None


@contextmanager
def checking_rules(case: Case, *, reason: str, accepted: str) -> Iterator[Overrides]:
    """Refuse the change saved inside, if it breaks a rule anew and that was not seen and accepted.

    The refusal rolls the action back, so what is checked is exactly what would be stored.
    """
    before = {_identify(finding, case): finding.amount for finding in find_breaches(case)}
    overrides = Overrides()
    yield overrides
    for finding in find_breaches(case):
        if finding.amount <= before.get(_identify(finding, case), -1):
            continue
        if finding.rule is Rule.RULED_OUT:
            raise Refused(finding.message)
        message = finding.message
        if finding.rule is Rule.CAPACITY:
            message = f"In FY{case.fiscal_year}, {message}"
        overrides.findings.append(replace(finding, message=message))
    if overrides.findings:
        refusal = BreaksRules(overrides.findings)
        if accepted != refusal.stamp or not reason.strip():
            raise refusal


def _identify(finding: Finding, case: Case) -> tuple[object, ...]:
    if finding.rule is Rule.CAPACITY:
        return finding.affiliate, finding.subject, case.fiscal_year
    return finding.affiliate, finding.message
