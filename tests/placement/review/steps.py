"""The steps of approval, taken by someone who has just loaded the page."""

from placement.actions.approval import approve_round, reopen_round, return_round, submit_round
from placement.queries.approval import load_approval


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
