"""Read all of a stored agency as its supervisor would, and write down what was found."""

import json
import sys
from pathlib import Path

import django


def write_findings(path):
    from django.db import transaction
    from django.test import override_settings

    # Reading is audited, which must not show in what is read next time.
    with override_settings(TIME_ZONE="UTC"), transaction.atomic():
        findings = {**_read_log(), "chances": _score(), "api": _read_api(), "pages": _read_pages()}
        transaction.set_rollback(True)
    Path(path).write_text(json.dumps(findings), encoding="utf-8")


def _read_log():
    from accounts.audit.verify import verify_log
    from accounts.models import AuditEvent

    digests = dict(AuditEvent.objects.values_list("number", "digest"))
    return {"faults": verify_log().faults, "digests": digests}


def _score():
    from placement.models import Affiliate, Assignment
    from scoring.scorer import score

    return score(list(Assignment.objects.all()), list(Affiliate.objects.all())).chances


def _read_api():
    client, found = _sign_in("supervisor"), {}

    def read(path):
        response = client.get(f"/api/v1/{path}")
        assert response.status_code == 200, path
        found[path] = response.json()
        return found[path]

    read("capacities/")
    for kind in ("affiliates", "rounds", "cases"):
        for row in read(f"{kind}/")["results"]:
            read(f"{kind}/{row['id']}/")
    for row in found["rounds/"]["results"]:
        read(f"rounds/{row['id']}/placements/")
    return found


def _read_pages():
    from django.urls import reverse

    from accounts.models import AuditEvent, User
    from placement.models import Affiliate, Assignment, Case, Round
    from scoring.models import BackTest, TrainedModel

    def each(model, *names):
        ids = model.objects.values_list("pk", flat=True)
        return [reverse(name, args=[pk]) for pk in ids for name in names]

    lists = ("home", "account", "rounds", "cases", "history", "models", "national-figures")
    pages = {
        "supervisor": [
            *each(AuditEvent, "history-event"),
            *map(reverse, (*lists, "outcomes", "api-events")),
            *each(Round, "board", "round-review", "round-summary", "round-sheets"),
            *each(Case, "case"),
            *each(BackTest, "backtest", "backtest-capacities"),
            *each(TrainedModel, "model"),
            *(reverse("tile", args=ids) for ids in Assignment.objects.values_list("round", "pk")),
        ],
        "administrator": [
            *each(Affiliate, "admin:placement_affiliate_change"),
            *each(User, "admin:accounts_user_change"),
        ],
    }
    clients = {name: _sign_in(name) for name in pages}
    return {path: clients[name].get(path).status_code for name in pages for path in pages[name]}


def _sign_in(name):
    from django.test import Client

    from accounts.models import User

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(username=name), "django.contrib.auth.backends.ModelBackend")
    return client


if __name__ == "__main__":
    django.setup()
    write_findings(sys.argv[1])
