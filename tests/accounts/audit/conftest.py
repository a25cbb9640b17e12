import pytest
from django.db import transaction

from accounts import audit
from accounts.audit import Event
from placement.models import Case


@pytest.fixture
def log(officer):
    """Five events, each about case 7, with a reason and a personal detail."""
    with transaction.atomic():
        return [
            audit.record(
                officer,
                Event.NOTE_ADDED,
                f"did thing {number}",
                after={"count": number},
                reason=f"Reason {number}",
                private={Case(pk=7): {"note": "Has a sister"}},
            )
            for number in range(1, 6)
        ]
