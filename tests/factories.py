"""Made-up records, written straight to the database."""

from datetime import date

from accounts.models import User
from placement.models import Affiliate, Assignment, Capacity, Case, Member, Round, Score, Service

PASSWORD = "a long test phrase"
ALLOCATED_ON = date(2025, 11, 5)
FISCAL_YEAR = 2026


def make_user(name, *roles):
    user = User(username=name, full_name=f"Test {name.title()}")
    for role in roles:
        setattr(user, f"is_{role}", True)
    user.set_password(PASSWORD)
    user.save()
    return user


def make_affiliate(name, people=20, *, fiscal_year=FISCAL_YEAR, **fields):
    affiliate = Affiliate.objects.create(name=name, **fields)
    Capacity.objects.create(
        affiliate=affiliate,
        service=Service.objects.get(key="people"),
        fiscal_year=fiscal_year,
        capacity=people,
    )
    return affiliate


def make_round(name="Week 6", **fields):
    defaults = {"allocated_on": ALLOCATED_ON, "fiscal_year": FISCAL_YEAR, "look_ahead": False}
    return Round.objects.create(name=name, **defaults | fields)


def make_case(round_, number, *, scores=None, at=None, locked=False, members=(), **fields):
    """A case on a round's board. `scores` is by Affiliate; `members` are dicts of fields."""
    case = Case.objects.create(number=number, **{"adults": 2} | fields)
    for sequence, member in enumerate(members, start=1):
        Member.objects.create(case=case, sequence=sequence, **{"age": 30} | member)
    assignment = Assignment.objects.create(round=round_, case=case, affiliate=at, locked=locked)
    if scores:
        values = {str(affiliate.pk): score for affiliate, score in scores.items()}
        Score.objects.create(assignment=assignment, values=values)
    return assignment
