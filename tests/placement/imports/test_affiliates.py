import pytest
from django.core.exceptions import PermissionDenied

from accounts import audit
from accounts.models import AuditEvent
from accounts.writes import Refused
from placement.models import Affiliate, Capacity, Case, Support
from tests.factories import FISCAL_YEAR
from tests.placement.imports.files import load

AFFILIATES = """
    affiliate,capacity,capacity children,also known as,languages,large families,wheelchair access
    Corvale,30,12,Corvale City,"Kiswahili, Arabic",Y,N
"""


@pytest.fixture
def load_affiliates(administrator):
    Support.objects.create(name="Wheelchair access")
    return lambda text, year=FISCAL_YEAR: load(administrator, "affiliates", text, fiscal_year=year)


def list_capacities(year=FISCAL_YEAR):
    return dict(Capacity.objects.filter(fiscal_year=year).values_list("service__key", "capacity"))


def test_an_affiliate_comes_with_all_that_the_file_says(load_affiliates):
    load_affiliates(AFFILIATES)
    affiliate = Affiliate.objects.get()
    assert (affiliate.languages, affiliate.large_families) == (["Arabic", "Swahili"], True)
    assert (affiliate.nationalities, affiliate.single_parents) == (None, None)
    assert affiliate.aliases.get().key == "corvale city"
    assert affiliate.offers.get().offered is False
    assert list_capacities() == {"people": 30, "children": 12}
    latest = audit.latest_number()
    assert load_affiliates(AFFILIATES).unchanged == 1
    assert audit.latest_number() == latest


def test_a_sheet_of_capacities_changes_only_those_of_its_year(load_affiliates):
    load_affiliates(AFFILIATES)
    load_affiliates("affiliate,capacity\nCORVALE CITY,45", FISCAL_YEAR + 1)
    load_affiliates("affiliate,capacity\ncorvale,35")
    assert list_capacities() == {"people": 35, "children": 12}
    assert list_capacities(FISCAL_YEAR + 1) == {"people": 45}
    assert Affiliate.objects.values_list("name", "languages").get() == (
        "Corvale",
        ["Arabic", "Swahili"],
    )
    assert AuditEvent.objects.last().before == {"Affiliate Corvale: Capacity (people)": "30"}


def test_of_several_years_the_one_uploaded_for_is_read(administrator):
    text = "affiliate,fiscal year,capacity\nAshford,2026,10\nAshford,2027,30"
    load(administrator, "affiliates", text, fiscal_year=2027)
    assert list(Capacity.objects.values_list("fiscal_year", "capacity")) == [(2027, 30)]


def test_a_capacity_below_its_use_warns(load_affiliates, ash):
    Case.objects.create(
        number="1", adults=6, status="placed", affiliate=ash, fiscal_year=FISCAL_YEAR
    )
    assert load_affiliates("affiliate,capacity\nAshford,6").warnings == ()
    (warning,) = load_affiliates("affiliate,capacity\nAshford,5").warnings
    assert "Ashford already has 6 people" in warning


def test_a_capacity_below_the_stored_minimum_is_refused(load_affiliates, ash):
    Capacity.objects.update(minimum=10)
    with pytest.raises(Refused, match=r"row 2.*minimum \(10 people\) would be above"):
        load_affiliates("affiliate,capacity\nAshford,5")


def test_a_name_cannot_mean_two_affiliates(load_affiliates, ash):
    with pytest.raises(Refused, match="Ashford"):
        load_affiliates("affiliate,capacity,also known as\nCorvale,5,ashford")
    assert Affiliate.objects.count() == 1


def test_an_officer_cannot_import_affiliates(officer):
    with pytest.raises(PermissionDenied):
        load(officer, "affiliates", "affiliate,capacity\nCorvale,5", fiscal_year=FISCAL_YEAR)
