"""Steps on a round, taken by someone who has just loaded the page."""

from placement.actions.approval import approve_round, reopen_round, return_round, submit_round
from placement.actions.case_guards import BreaksRules
from placement.actions.imports import import_file
from placement.actions.jobs import claim_job
from placement.actions.locks import lock_cases
from placement.actions.moves import move_case
from placement.actions.optimization import start_optimization
from placement.files.reading import Source
from placement.jobs import optimizing
from placement.jobs.runner import Run
from placement.models import Assignment
from placement.queries.approval import load_approval
from placement.queries.case_details import stamp_standing
from tests.factories import make_case, make_round


def round_of(people, affiliate, name="A"):
    round_ = make_round(name)
    make_case(round_, name, at=affiliate, adults=people)
    return round_


def look_at(round_):
    return {"round_id": round_.pk, "seen": load_approval(round_.pk).token}


def submit(actor, round_, **options):
    return submit_round(actor=actor, **look_at(round_), **options)


def approve(actor, round_):
    return approve_round(actor=actor, **look_at(round_))


def send_back(actor, round_, comment="Look at the large family again."):
    return return_round(actor=actor, **look_at(round_), comment=comment)


def reopen(actor, round_, reason="An office is closing."):
    return reopen_round(actor=actor, **look_at(round_), reason=reason)


def decide(actor, round_, **options):
    submit(actor, round_, **options)
    return approve(actor, round_)


def move(actor, number, affiliate, reason=""):
    assignment = Assignment.objects.get(case__number=number, undecided=True)
    return move_case(
        actor=actor,
        assignment_id=assignment.pk,
        seen_version=assignment.version,
        affiliate_id=affiliate and affiliate.pk,
        reason=reason,
    )


def lock(actor, number):
    assignment = Assignment.objects.get(case__number=number, undecided=True)
    return lock_cases(actor=actor, seen_versions={assignment.pk: assignment.version})


def change_standing(change, actor, case, **details):
    """One of `case_year`'s actions, going ahead whatever rule it breaks."""
    details |= {"actor": actor, "case_id": case.pk, "seen": stamp_standing(case)}
    try:
        return change(**details)
    except BreaksRules as breach:
        return change(**details, accepted=breach.stamp)


def optimize(actor, round_):
    """The job's own work, in this thread."""
    job = claim_job(start_optimization(actor=actor, round_id=round_.pk).pk)
    optimizing.optimize(Run(job))


def upload(actor, round_, kind, *lines):
    source = Source(f"{kind}.csv", "\n".join(lines).encode())
    return import_file(actor=actor, kind=kind, source=source, round_=round_)
