import pytest
from django.db import transaction
from django.test import Client

from placement.models import Upload
from tests.accounts.routes.agency import Agency


@pytest.fixture(scope="module")
def agency(request, django_db_setup, django_db_blocker):
    """Built once for a module, with its `MARK`. Each test's own changes are rolled back."""
    with django_db_blocker.unblock(), transaction.atomic():
        yield Agency(getattr(request.module, "MARK", ""))
        transaction.set_rollback(True)


@pytest.fixture
def enter_as(agency, client_for):
    """A browser for a role, whose holder then owns the agency's upload and token."""

    def enter(role):
        if role == "stranger":
            return Client()
        user = agency.staff[role]
        Upload.objects.update(created_by=user)
        agency.arguments["token_id"] = user.api_tokens.get().pk
        return client_for(user)

    return enter
